"""`launch`, `status`, `report` and `ui`."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from runner.cli.console import err, out
from runner.cli.options import READ_AS, Address, InProcess, taking
from runner.errors import WorkError

_RunFolder = Annotated[Path, typer.Argument(metavar="DIR", help="The folder that a launch wrote.")]
_INTERRUPTED = 130
# Without defaults: a flag that is not given leaves the config's key as it is.
_READ_AS = {name: flag.replace(default=None) for name, flag in READ_AS.items()}


@taking(_READ_AS)
def launch(
    grid: Annotated[
        str,
        typer.Option(
            metavar="NAME|FILE", help="demo, public, replication, full, or a YAML config."
        ),
    ],
    corpus: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The folder of texts.", show_default=False)
    ] = None,
    folder: Annotated[
        Path | None,
        typer.Option("--out", metavar="DIR", help="The run folder; runs/NAME if unset."),
    ] = None,
    pairs: Annotated[
        list[str] | None, typer.Option(metavar="S44,D10", help="Run only these pairs.")
    ] = None,
    overrides: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Override a config key; repeatable."),
    ] = None,
    available: Annotated[
        bool, typer.Option("--available", help="Skip the pairs that lack a text.")
    ] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Count the work and estimate its time; run nothing.")
    ] = False,
    address: Address = None,
    in_process: InProcess = False,
    cpus: Annotated[
        int | None, typer.Option(min=1, help="Cores for the local Ray or --dry-run; all if unset.")
    ] = None,
    gpus: Annotated[
        int | None, typer.Option(min=0, help="GPUs for --dry-run; this machine's if unset.")
    ] = None,
    **read_as: Any,
) -> None:
    """Run a study, or resume it."""
    try:
        from runner.study import entry

        result = entry.launch(
            grid,
            out=folder,
            corpus=corpus,
            pairs=pairs,
            overrides=overrides,
            available=available,
            dry_run=dry_run,
            address=address,
            in_process=in_process,
            cpus=cpus,
            gpus=gpus,
            **read_as,
        )
    except KeyboardInterrupt:
        err.print("\nStopped. Finished work is kept: give the same command again to resume.")
        raise typer.Exit(_INTERRUPTED) from None
    out.print(str(result))
    if isinstance(result, entry.Launch) and result.failed:
        raise typer.Exit(1)


def status(folder: _RunFolder) -> None:
    """Show a run's progress and failures."""
    from runner.report.study.overview import failure_lines, progress_line
    from runner.runs.store import RunFolder
    from runner.runs.summary import load_results

    results = load_results(folder)
    is_unplanned = results.cells.empty and results.pair_results.empty
    if RunFolder(folder).is_busy():
        state = "running"
    elif results.count("pending") or results.count("failed") or is_unplanned:
        state = "unfinished; give its launch command again to resume"
    else:
        state = "finished"
    _print([f"{results.manifest.config.name}: {state}.", progress_line(results)])
    _print(failure_lines(results))


def report(folder: _RunFolder) -> None:
    """Rebuild a run's tables, figures, report page and MLflow records."""
    from runner.report.study.overview import closing_lines
    from runner.study import views

    rebuilt = views.report(folder)
    _print(closing_lines(rebuilt))
    if rebuilt.mlflow_failed:
        raise WorkError("The MLflow records were not written.")


def ui(
    folder: Annotated[
        Path | None, typer.Argument(metavar="[DIR]", help="A run folder, to find its records.")
    ] = None,
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port on 127.0.0.1.")] = 5000,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """Open a run's table in the MLflow UI, on this machine only."""
    from runner.runs.store import RunFolder
    from runner.tracking.location import locate_store
    from runner.tracking.ui import open_browser, serve

    def announce(address: str) -> None:
        out.print(f"MLflow is at {address}")
        err.print("Ctrl-C stops it.")
        if not no_browser:
            open_browser(address)

    manifest = RunFolder(folder).read_manifest() if folder else None
    store = locate_store(manifest, folder)
    if store.is_server:
        out.print(f"MLFLOW_TRACKING_URI names a server, which has its own UI: {store.address}")
        return
    try:
        serve(store, port, manifest.run_id if manifest else None, announce)
    except KeyboardInterrupt:
        raise typer.Exit(_INTERRUPTED) from None


def _print(lines: Iterable[str]) -> None:
    for line in lines:
        out.print(line)
