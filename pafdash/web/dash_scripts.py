"""Dash's own scripts, compressed once. Left alone, each would be compressed again for every visitor."""

from dash.exceptions import DependencyException
from dash.fingerprint import check_fingerprint
from flask import Flask, Response

from pafdash.web.static import Script, script_response

_ROUTE = "/_dash-component-suites/<string:package_name>/<path:fingerprinted_path>"


def compress_once(server: Flask) -> None:
    """Replace Dash's route for its scripts with one that keeps each compressed copy."""
    endpoint = next(rule.endpoint for rule in server.url_map.iter_rules() if rule.rule.endswith(_ROUTE))
    dash_view = server.view_functions[endpoint]
    kept = dict[tuple[str, str], Script]()

    def serve(package_name: str, fingerprinted_path: str) -> Response:
        path, versioned = check_fingerprint(fingerprinted_path)  # type: ignore[no-untyped-call]
        if (package_name, path) not in kept:  # Dash refuses any file that it has not listed, so these are few
            response = server.make_response(dash_view(package_name, fingerprinted_path))  # type: ignore[arg-type]
            if response.status_code != 200 or not path.endswith(".js"):
                return response
            kept[package_name, path] = Script(response.get_data())
        return script_response(kept[package_name, path], versioned)

    server.view_functions[endpoint] = serve
    server.register_error_handler(DependencyException, lambda _error: Response(status=404))  # and not a logged fault
