"""One function for each command. An option of `None` has the config's value or its default."""

import json
import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

import pandas as pd

from . import _inputs, _native
from ._answers import Controls, Prediction
from ._call import run, text
from ._inputs import Columns, Edges, Mutant, Paths, Settings, Start, Steps, Table
from ._network import Network
from ._result import Result
from ._results import Analysis, Fitted, Learned, Scores
from ._terms import Arrays, Terms, as_options
from ._values import Folder, Source, StrPath

R = TypeVar("R", bound=Result)
FILE_OPTIONS = "targets levels series paths wiring prior reference config ensemble".split()


def _result(
    kind: type[R], command: str, options: Mapping[str, Any], labels: Iterable[object] = ()
) -> R:
    """The result of `command`. Saving it never replaces a file among `options`."""
    result = kind(run(command, as_options(options)), labels)
    files = [*map(options.get, FILE_OPTIONS), *(options.get("arrays") or {}).values()]
    result._read = tuple(os.path.abspath(it) for it in files if isinstance(it, str | os.PathLike))
    return result


def _ensemble(source: Learned | Fitted | Network | list[Network] | StrPath) -> Folder | Source:
    if isinstance(source, Learned | Fitted):
        return source._as_folder()
    if isinstance(source, Network):
        return source._as_file()
    if isinstance(source, list):
        texts = {f"networks/{at:06}.json": network._text for at, network in enumerate(source)}
        return Folder("networks", texts)
    if not isinstance(source, str | os.PathLike):
        raise ValueError(f"expected a result, a network or a path, not {type(source).__name__}")
    return source


def _question(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The options of a question about the keyword `result`, which may have a start."""
    options = dict(keywords)
    options["ensemble"] = _ensemble(options.pop("result"))
    export = {name: options[name] for name in ("ensemble", "encoding", "sheet")} | {
        "format": "json"
    }
    options["from_"] = _inputs.start(
        options["from_"], lambda: json.loads(text("export", export))["genes"]
    )
    return options


def _labels(targets: Table | None) -> Iterable[object]:
    if isinstance(targets, pd.DataFrame):
        return [*targets.columns, *targets.index]
    return targets if isinstance(targets, Mapping) else ()


def learn(
    targets: Table | None = None,
    *,
    method: str | None = None,
    early_stop: bool = False,
    time_limit: float | None = None,
    cross_validate: int | None = None,
    noise: float | None = None,
    reference: "Edges | None" = None,
    example: str | None = None,
    series: Steps | None = None,
    paths: Paths | None = None,
    wiring: "Edges | None" = None,
    prior: "Edges | None" = None,
    gene_set: str | None = None,
    spurious: str | None = None,
    cycles: str | None = None,
    runs: int | None = None,
    seed: int | None = None,
    backend: str | None = None,
    search: str | None = None,
    threads: int | None = None,
    terms: Terms | None = None,
    arrays: "Arrays | None" = None,
    config: Settings | None = None,
    genes: str | None = None,
    columns: Columns | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    edge_columns: Columns | None = None,
    out: StrPath | None = None,
    force: bool = False,
) -> Learned:
    """Learns networks that fit a table of states, and proves what can be proven of them.

    Args:
        targets: One state a row and one gene a column, as a frame, a dict of dicts or a path. A
            missing value is unknown. The columns `mutant` and `expect` are optional.
        method: `"margin"` (the default) or `"paper"`.
        early_stop: End each run of the paper's method at its first exact network.
        time_limit: Seconds after which the best network so far is returned.
        cross_validate: The number of folds in which the mutants are held out and predicted.
        noise: The share of the known values that are taken to be wrong. See `Learned.corrected`.
        reference: Edges to compare the network's with.
        example: `"fos-grn"` or `"flower-abc"`, in place of `targets`.
        series: Consecutive synchronous steps of the wild type, or a dict of several such.
        paths: Which row turns into which: a frame with `from`, `to` and `expect`, tuples such as
            `("progenitor", "neuron", "only")`, or a path.
        wiring: The only edges that may be used: a frame, a networkx graph, a dict such as
            `{("A", "B"): 1}`, tuples of source, target and sign, or a path.
        prior: Edges that are believed, in the same forms. As few others as possible are added.
        gene_set: `"table"`, `"wiring"` or `"shared"`: whose genes the network has.
        spurious: Where other fixed points may exist: `"forbid"` (the default),
            `"allow-in-mutants"` or `"allow"`.
        cycles: `"avoid"` (the default), `"forbid"` or `"allow"` limit cycles.
        runs: The number of runs: by default 8, or fewer of a costly table. The distinct networks
            that fit are the ensemble.
        seed: The source of all randomness, by default 0.
        backend: `"flex"` (the default), or `"ndarray"` or `"wgpu"` if built in.
        search: `"auto"` (the default), `"tensor"`, `"pruned"` or `"sampled"`.
        threads: The number of threads, by default one for each core.
        terms: Loss terms of your own by name, each a formula or a NumPy function, alone or after
            its weight: `{"near": (0.1, lambda m: np.abs(m.W - m.published).sum())}`.
        arrays: What those read by name: a frame with a row for each source and a column for each
            target, a Series or a dict by gene, a network for its weights, or a path.
        config: Settings as a dict or a path. The other arguments override them.
        genes: `"rows"` or `"columns"`: where the table has its genes.
        columns: The roles of its columns, as in `{"label": "name", "ignore": ["plate", 4]}`. A
            number counts from 1, which in a frame is the index.
        encoding: The encoding of text files.
        sheet: The sheet to read of a workbook.
        edge_columns: The columns of a table of edges, each by its heading or its number from 1, as
            in `{"source": "TF", "target": 2, "sign": None}`.
        out: A folder to save the result in. Without one, nothing is written.
        force: Replace an earlier result in that folder.
    """
    return _result(Learned, "learn", locals(), _labels(targets))


def fit(
    levels: Table | None = None,
    *,
    example: str | None = None,
    prior: "Edges | None" = None,
    wiring: "Edges | None" = None,
    gene_set: str | None = None,
    scale: bool = False,
    time: float | None = None,
    cell_line: str | None = None,
    cross_validate: int | None = None,
    time_limit: float | None = None,
    runs: int | None = None,
    seed: int | None = None,
    backend: str | None = None,
    threads: int | None = None,
    terms: Terms | None = None,
    arrays: "Arrays | None" = None,
    config: Settings | None = None,
    genes: str | None = None,
    columns: Columns | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    edge_columns: Columns | None = None,
    out: StrPath | None = None,
    force: bool = False,
) -> Fitted:
    """Fits networks to levels that were measured under treatments, and scores them.

    Args:
        levels: One sample a row, with its treatments or doses in `mutant`, perhaps a `time`, and a
            level from 0 to 1 for each readout; or MIDAS. A frame, a dict of dicts or a path.
        example: `"liver"`, in place of `levels`.
        scale: Map each readout's least value to 0 and its greatest to 1.
        time: The one time to fit. By default all are, as a time course.
        cell_line: The cell line to take of a table with several.
        cross_validate: The number of folds in which the conditions are held out and predicted.
        runs: The number of networks, by default 12, or down to 4 for a large prior.

    The other options are those of `learn`.
    """
    return _result(Fitted, "fit", locals())


def compare(
    targets: Table | None = None,
    *,
    methods: Iterable[str] | None = None,
    example: str | None = None,
    series: Steps | None = None,
    paths: Paths | None = None,
    wiring: "Edges | None" = None,
    prior: "Edges | None" = None,
    gene_set: str | None = None,
    spurious: str | None = None,
    cycles: str | None = None,
    runs: int | None = None,
    seed: int | None = None,
    time_limit: float | None = None,
    backend: str | None = None,
    search: str | None = None,
    threads: int | None = None,
    terms: Terms | None = None,
    arrays: "Arrays | None" = None,
    config: Settings | None = None,
    genes: str | None = None,
    columns: Columns | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    edge_columns: Columns | None = None,
    out: StrPath | None = None,
    force: bool = False,
) -> Scores:
    """Scores several `methods` over many runs, 30 by default. The other options are `learn`'s."""
    return _result(Scores, "compare", locals())


def sweep(
    targets: Table | None = None,
    *,
    parameter: str | None = None,
    values: Iterable[float] | None = None,
    method: str | None = None,
    example: str | None = None,
    series: Steps | None = None,
    paths: Paths | None = None,
    wiring: "Edges | None" = None,
    prior: "Edges | None" = None,
    gene_set: str | None = None,
    spurious: str | None = None,
    cycles: str | None = None,
    runs: int | None = None,
    seed: int | None = None,
    time_limit: float | None = None,
    backend: str | None = None,
    search: str | None = None,
    threads: int | None = None,
    terms: Terms | None = None,
    arrays: "Arrays | None" = None,
    config: Settings | None = None,
    genes: str | None = None,
    columns: Columns | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    edge_columns: Columns | None = None,
    out: StrPath | None = None,
    force: bool = False,
) -> Scores:
    """Scores one `method` at several `values` of a numeric `parameter` of the config.

    The default is the paper's sweep of its L1 weight. With `out`, the same call resumes a sweep
    that was interrupted or reached its `time_limit`. The other options are `learn`'s.
    """
    return _result(Scores, "sweep", locals())


def analyze(
    network: Network | Learned | Fitted | StrPath,
    targets: Table | None = None,
    *,
    example: str | None = None,
    series: Steps | None = None,
    paths: Paths | None = None,
    wiring: "Edges | None" = None,
    spurious: str | None = None,
    reference: "Edges | None" = None,
    trap_spaces: bool = False,
    set: Mutant | None = None,
    time_limit: float = 60,
    genes: str | None = None,
    columns: Columns | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    edge_columns: Columns | None = None,
    out: StrPath | None = None,
    force: bool = False,
) -> Analysis:
    """Lists a network's fixed points, limit cycles and basins, and judges it against `targets`.

    The path of a result's folder stands for its best network, which without `targets` is judged
    against the folder's own. With `trap_spaces` it lists the minimal trap spaces too, of the wild
    type or of the mutant `set`. The other options are those of `learn`.
    """
    options = dict(locals())
    del options["network"]
    options["ensemble"] = _ensemble(
        network.network if isinstance(network, Learned | Fitted) else network
    )
    return _result(Analysis, "analyze", options, _labels(targets))


def predict(
    result: Learned | Fitted | Network | list[Network] | StrPath,
    set: Mutant | Iterable[Mutant] | None = None,
    *,
    screen: bool = False,
    time: float | Iterable[float] | None = None,
    from_: "Start | None" = None,
    walks: int | None = None,
    seed: int | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    out: StrPath | None = None,
    force: bool = False,
) -> Prediction:
    """Predicts the fixed points of mutants by the vote of an ensemble, and after a fit levels.

    Args:
        result: What `learn` or `fit` returned, one network or several, or the path of either.
        set: A mutant such as `{"AG": 0, "AP3": 1}` or `"AG=0 AP3=1"`, or a list of them.
            After a fit it may have doses in the table's units, as in `{"egf": 10}`.
        screen: Also hold every gene at 0 and at 1, and after a fit try pairs of treatments.
        time: After a fit to a time course, the times to predict, by default the fitted ones.
        from_: A start, for `Prediction.cell_fates`: a row's name, or values as in `{"A": 1}`,
            `"A=1 B=0"` or `"10*"`. A gene without a value starts at random.
        walks: The random walks from it in each condition, by default 10,000.
        seed: The source of their randomness, by default 0.
        time_limit: Seconds after which what has been found is returned.

    The other options are those of `learn`.
    """
    options = _question(locals())
    labels = result._labels.values() if isinstance(result, Learned) else ()
    return _result(Prediction, "predict", options, labels)


def control(
    result: Learned | Fitted | Network | list[Network] | StrPath,
    want: Start,
    *,
    from_: "Start | None" = None,
    set: Mutant | None = None,
    max_size: int | None = None,
    except_: str | Iterable[str] = (),
    hold_wanted: bool = False,
    time_limit: float | None = None,
    threads: int | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    out: StrPath | None = None,
    force: bool = False,
) -> Controls:
    """Lists the minimal sets of held genes under which cells end with the wanted values.

    After a fit, it lists the treatments of the data that bring readouts nearest to wanted levels.

    Args:
        result: What `learn` or `fit` returned, one network or several, or the path of either.
        want: Values such as `{"A": 1, "B": 0}` or `"A=1 B=0"` or `"10*"`, or a row's name.
            After a fit, levels such as `{"erk": 0.2}`.
        from_: Where cells start, as for `predict`. Without it they start anywhere.
        set: Genes that are held throughout, as a context. They are in no control.
        max_size: The most genes to hold, by default 2.
        except_: Genes that cannot be held.
        hold_wanted: Let a wanted gene be held too, at its wanted value.

    The other options are those of `predict`.
    """
    return _result(Controls, "control", _question(locals()) | {"want": _inputs.values(want)})


def load(folder: StrPath) -> Any:  # noqa: ANN401 (the folder decides the kind of result)
    """Opens the folder of any command as the kind of `Result` that its function returns."""
    files = dict(_native.load(folder))
    kinds: list[type[Result]] = [Learned, Fitted, Scores, Prediction, Controls, Analysis]
    return next(kind for kind in kinds if files.keys() & kind._summaries)(files)
