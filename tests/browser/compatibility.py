"""Finds what a script or a style sheet uses that Safari 15.4 lacks, by MDN's browser-compatibility data.

A script has no types, so `a.name` is judged by its name alone, unless `a` is a global. That misses a name which
another interface has had for longer. The meeting that runs with `removal_script` catches those.
"""

import json
import re
import shutil
import subprocess
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pytest

PACKAGES = ("@mdn/browser-compat-data@8.1.9", "acorn@8.19.2", "css-tree@3.1.0")
FLOOR = {"safari": (15, 4), "safari_ios": (15, 4)}
_INSTANCES = ("document", "navigator", "history", "location", "performance", "crypto", "window")
_OWN_OBJECTS = ("trace", "pafdash", "dataset", "words", "settings")
_PARSE = {
    "js": "require('acorn').parse(text, { ecmaVersion: 2022 })",  # so later syntax is an error
    "css": "require('css-tree').parse(text, { parseCustomProperty: true })",
}


def fetch(folder):
    """Install the pinned packages there, unless they are there already."""
    if not (npm := shutil.which("npm")):
        pytest.skip("npm is not installed. Only this check needs it.")
    done = folder / re.sub(r"\W", "-", " ".join(PACKAGES))
    if not done.exists():
        quietly = ["--silent", "--no-audit", "--no-fund", "--ignore-scripts", "--prefer-offline"]
        subprocess.run([npm, "install", *quietly, "--prefix", folder, *PACKAGES], check=True)
        done.touch()
    return Support(folder)


@dataclass(frozen=True)
class Support:
    folder: Path

    @cached_property
    def has(self):
        """Whether every browser of the `FLOOR` has a feature, by its path: `api.AbortSignal.timeout_static`."""
        data = json.loads((self.folder / "node_modules/@mdn/browser-compat-data/data.json").read_bytes())
        return dict(found for part in ("api", "css", "javascript") for found in _features(data[part], part))

    @cached_property
    def members(self):
        """Of each interface and built-in object: its name, the member's, and the feature's path."""
        pattern = re.compile(r"(?:api|javascript\.builtins)\.(\w+)\.([A-Za-z0-9]+)(?:_static|_event)?")
        return [(*match.groups(), match[0]) for match in map(pattern.fullmatch, self.has) if match]

    def lacks(self, path):
        return self.has.get(path) is False

    def nodes(self, kind, text):
        """Every node of the text's syntax tree."""
        script = f"const text = fs.readFileSync(0, 'utf8'); console.log(JSON.stringify({_PARSE[kind]}))"
        tree = subprocess.check_output(["node", "-e", script], input=text.encode(), cwd=self.folder)
        return list(_walk(json.loads(tree)))


def _features(node, path):
    if "__compat" in node:
        yield path, all(_supported(node["__compat"]["support"].get(name), floor) for name, floor in FLOOR.items())
    for name in node.keys() - {"__compat"}:
        yield from _features(node[name], f"{path}.{name}")


def _supported(statements, floor):
    def by_then(version):
        return bool(re.search(r"\d", str(version))) and tuple(map(int, re.findall(r"\d+", version))) <= floor

    return any(
        by_then(each.get("version_added")) and not by_then(each.get("version_removed"))
        for each in (statements if isinstance(statements, list) else [statements or {}])
        if each.keys().isdisjoint(("prefix", "flags", "alternative_name"))
    )


def _walk(value):
    if isinstance(value, dict) and "type" in value:
        if (value["type"], value.get("name")) == ("Atrule", "supports"):  # it asks before it uses
            return
        yield value
    for inner in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from _walk(inner)


def lacking_in_script(support, text):
    """The names of what it uses and the floor lacks."""
    nodes = support.nodes("js", text)
    events = _lacked_everywhere(support, events=True)
    members = _lacked_everywhere(support, events=False) - set(map(_defined_by, nodes))
    found = set()
    for node in nodes:
        match node:
            case {"type": "MemberExpression", "computed": False, "object": owner, "property": {"name": name}}:
                owner = owner.get("name") or owner.get("property", {}).get("name", "")
                interface = owner.capitalize() if owner in _INSTANCES else owner
                exact = (
                    f"api.{interface}.{name}",
                    f"api.{owner}.{name}_static",
                    f"javascript.builtins.{owner}.{name}",
                )
                if any(map(support.lacks, exact)) or (name in members and owner not in _OWN_OBJECTS):
                    found.add(f".{name}")
            case {"type": "Literal", "regex": {"pattern": pattern}} if re.search(r"\(\?<[=!]", pattern):
                found |= (
                    {"lookbehind"} if support.lacks("javascript.regular_expressions.lookbehind_assertion") else set()
                )
            case {"type": "StaticBlock"} if support.lacks("javascript.classes.static.initialization_blocks"):
                found.add("static block")
            case {"type": "CallExpression", "callee": callee, "arguments": [{"value": str(name)}, _, *_]} if (
                name in events
            ):
                listens = "addEventListener" in (callee.get("name"), callee.get("property", {}).get("name"))
                found |= {f"{name} event"} if listens else set()
        for part in ("callee", "object"):
            name = (node.get(part) or {}).get("name")
            if any(support.lacks(f"{home}.{name}") for home in ("api", "api.Window", "javascript.builtins")):
                found.add(name)
    declared = {node["id"].get("name") for node in nodes if node.get("id")}
    return found - declared


def _defined_by(node):
    """The name of a method that the script itself gives an object."""
    match node:
        case {"key": {"name": name}} | {"left": {"property": {"name": name}}, "right": {"params": _}}:
            return name


def _lacked_everywhere(support, events):
    """Names that no interface of the floor's has, and that one of its interfaces has gained since."""
    had, gained = set(), set()
    for interface, name, path in support.members:
        if path.endswith("_event") == events and support.has.get(path.partition(f".{interface}.")[0] + f".{interface}"):
            if support.has[path]:
                had.add(name)
            elif not path.endswith("_static"):  # those are known by their owner's name
                gained.add(name)
    return gained - had


def lacking_in_styles(support, text):
    """The paths of the features that it uses and the floor lacks."""
    functions = {
        path.rpartition(".")[2]: path for path in sorted(support.has, key=len, reverse=True) if "css.types" in path
    }
    used = set()
    for node in support.nodes("css", text):
        match node:
            case {"type": "Declaration", "property": name, "value": value}:
                words = [each["name"] for each in _walk(value) if each["type"] == "Identifier"]
                used |= {f"css.properties.{name}", *(f"css.properties.{name}.{word}" for word in words)}
                if name == "text-decoration" and len(value["children"]) > 1:
                    used.add("css.properties.text-decoration.includes_color-and-style")
            case {"type": "PseudoClassSelector" | "PseudoElementSelector", "name": name} if not name.startswith("-"):
                used.add(f"css.selectors.{name}")
            case {"type": "Atrule", "name": name}:
                used.add(f"css.at-rules.{name}")
            case {"type": "Feature", "name": name}:
                used.add(f"css.at-rules.media.{name}")
            case {"type": "FeatureRange"}:
                used.add("css.at-rules.media.range_syntax")
            case {"type": "Function", "name": name}:
                used.add(functions.get(name))
            case {"type": "Dimension", "unit": unit}:
                used.add(f"css.types.length.{'container_query_length_units' if unit.startswith('cq') else unit}")
            case {"type": "Rule", "block": {"children": inside}} if any(
                each["type"] != "Declaration" for each in inside
            ):
                used.add("css.selectors.nesting")
    return set(filter(support.lacks, used))


def removal_script(support):
    """Deletes from a page each global, method and property that the floor lacks."""
    lacked = [path for path in support.has if support.lacks(path)]
    wholes = [match[1] for path in lacked if (match := re.fullmatch(r"(?:api|javascript\.builtins)\.(\w+)", path))]
    members = [
        # `Response.json` is lacked, but not a response's own `json`. The data tell them apart only for the web's APIs.
        (owner, name, path.endswith("_static") or not path.startswith("api.") or owner == "Window")
        for owner, name, path in support.members
        if support.lacks(path) and "_event" not in path
    ]
    return f"""
    for (const [owner, name, mayBeStatic] of {json.dumps(members)}) {{
      const holder = {{ TypedArray: Object.getPrototypeOf(Int8Array), Window: window }}[owner] ?? window[owner];
      const isStatic = holder && mayBeStatic && Object.hasOwn(holder, name);
      Reflect.deleteProperty(isStatic ? holder : (holder?.prototype ?? {{}}), name);
    }}
    for (const name of {json.dumps(wholes)}) Reflect.deleteProperty(window, name);
    addEventListener("beforeunload", (event) => event.stopImmediatePropagation(), true);
    """
