"""`primafacie compare`: why two analyses give different numbers, as text or JSON."""

import json
import os
import shutil
from collections.abc import Callable
from datetime import date
from functools import partial
from itertools import count
from pathlib import Path
from tempfile import NamedTemporaryFile, TemporaryDirectory
from typing import IO

from threadpoolctl import threadpool_limits

from analytics.case.study import Study
from analytics.compare.bridge import Bridge, chosen_measures, summary_of
from analytics.compare.outside import Outside, is_zip, read_bundle, read_confined
from analytics.compare.side import Side
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.records.source import DataFile
from analytics.records.words import capitalised, without_codes


def compare(
    theirs: Path, ours: Path, as_json: bool, measure: str | None, list_employees: bool, trust_paths: bool
) -> int:
    """The exit status of comparing two analysis files or bundles, which is 0 whether or not they differ."""
    engine = Engine()
    with TemporaryDirectory() as scratch, threadpool_limits(1):
        keep = partial(_kept, Path(scratch))
        try:
            our = _side(ours, read_bundle(ours, keep), engine) if is_zip(ours) else None
            our = our or Side(str(ours), Study.load(ours, engine, date.today()))
            if is_zip(theirs):
                their = _side(theirs, read_bundle(theirs, keep), engine)
            else:
                is_allowed = (lambda _: True) if trust_paths else _shared_with(ours, our.study, theirs)
                their = _side(theirs, read_confined(theirs, is_allowed), engine)
            bridges = [Bridge(their, our, one) for one in chosen_measures(their, our, measure)]
            for side, ends in ((their, [b.start for b in bridges]), (our, [b.end for b in bridges])):
                if all(end.is_refused for end in ends):
                    raise InputError(f"{side.name}: {ends[0].notes[0]}")
        except InputError as error:  # it may quote their file, which must not send codes to the terminal
            raise InputError(without_codes(str(error))) from None
        if as_json:
            print(json.dumps(summary_of(bridges), indent=2, allow_nan=False))
        else:
            _print(bridges, list_employees)
    return 0


def _side(path: Path, found: Outside, engine: Engine) -> Side:
    study = Study(found.analysis, found.files, engine, all_flow_methods=False, today=date.today())
    return Side(str(path), study, found.stated, found.version)


def _kept(folder: Path, stream: IO[bytes]) -> DataFile:
    with NamedTemporaryFile(dir=folder, delete=False) as copy:
        shutil.copyfileobj(stream, copy)
    return DataFile.at(Path(copy.name))


def _shared_with(ours: Path, study: Study, theirs: Path) -> Callable[[Path], bool]:
    """A test of whether their analysis may name a file outside its folder.

    It may if ours names that file too. If the two analyses share a folder, it may name one beside those.
    """
    folder = ours.parent.resolve()
    named = {Path(os.path.normpath(folder / name)) for name in study.files if not is_zip(ours)}
    beside = {place.parent for place in named} if theirs.parent.resolve() == folder else set()
    return lambda place: place in named or (place.parent in beside and not place.is_symlink())


# The blocks are imported only when wanted: they load Dash, which --json has no use for.
def _print(bridges: list[Bridge], list_employees: bool) -> None:
    from components.exports.document import printed
    from components.exports.text_report import as_text
    from components.pages.compare import content
    from components.ui.blocks import Note

    first, numbers = bridges[0], count(1)
    chapters = [("Their numbers and ours", [Note(content.sides(first)), *content.differences(first)])]
    chapters += [(capitalised(one.measure.name), content.answer(one) + content.walk(one)) for one in bridges]
    for title, blocks in chapters:
        print(as_text(title, printed(blocks, numbers, list_employees)), end="\n\n")
