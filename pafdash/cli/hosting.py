"""The commands of whoever hosts pafdash for others."""

import click

from pafdash.cli.options import common_options, echo_json
from pafdash.messages import InputError, Message


@click.command()
@click.argument("stock")
@click.option("--private", is_flag=True, help="Hide it again, from all but those with the access key.")
@common_options
def publish(stock: str, private: bool, as_json: bool, lang: str | None, data_dir: str | None) -> None:
    """Let the dashboard's visitors see a stock."""
    from pafdash.advice.catalogue import load_catalogue
    from pafdash.advice.publishing import audience, set_private
    from pafdash.locale import translator

    _ = translator(lang or "en")
    catalogue = load_catalogue(data_dir)
    found = catalogue.stock(stock)
    set_private(catalogue, found, private)
    if as_json:
        echo_json({"stock": found.id, "private": private})
    else:
        click.echo(_(audience(private)))


@click.command()
@click.option("--fits", metavar="N", default="1", show_default=True, help="How many fits it runs at once.")
@common_options
def worker(fits: str, as_json: bool, lang: str | None, data_dir: str | None) -> None:
    """Run the dashboard's fits as a Celery worker. It needs PAFDASH_REDIS_URL."""
    from pafdash.environment import REDIS_VARIABLE, needing_redis_extra
    from pafdash.locale import translator
    from pafdash.rules.inputs import read_whole
    from pafdash.store.store import open_store

    _ = translator(lang or "en")
    count = read_whole("--fits", fits, 1, 64)
    store = open_store()
    if not store.url:
        raise InputError(
            Message("A worker needs {name}. Without it, the dashboard runs its own fits.", name=REDIS_VARIABLE)
        )
    with needing_redis_extra():
        from pafdash.jobs.shared.tasks import work
        from pafdash.store.redis.store import RedisStore

    assert isinstance(store, RedisStore)
    if as_json:
        echo_json({"fits": count})
    else:
        click.echo(_("Waiting for fits (press Ctrl+C to stop)"))
    work(store, count)
