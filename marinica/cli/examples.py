"""`marinica new`: the example cases that ship with the systems."""

import shlex
from pathlib import Path

from ..case.listing import input_files
from ..case.reading import read_document
from ..equations.errors import suggestion
from ..files import InputError, atomic_path
from ..systems import example_cases, load_case


def example_list() -> str:
    """Each example with its title, or else the comment on its first line."""
    examples = example_cases()
    width = max(map(len, examples), default=0)
    lines = [f"  {name:{width}}  {_subject(path)}".rstrip() for name, path in examples.items()]
    return "\n".join(["Write one of these examples with: marinica new NAME", "", *lines])


def write_example(name: str, file: Path | None) -> str:
    """Write an example and the data files that it names, and say what to do next."""
    examples = example_cases()
    source = examples.get(name.removesuffix(".toml").replace("-", "_"))
    if source is None:
        raise InputError(f"there is no example {name!r}. {suggestion(name, examples)} `marinica new` lists them all.")
    target = file / source.name if file and file.is_dir() else file or Path(source.name)
    if target.exists() or target.is_symlink():
        raise InputError(f"{target} exists already. Give another name: marinica new {name} FILE")
    data = {target.with_name(path.name): path.read_bytes() for path in input_files(load_case(source))}
    for path, content in data.items():
        if path.exists() and path.read_bytes() != content:
            raise InputError(f"{path} exists already, and the example needs that name. Write it to another folder.")
    files = {target: source.read_bytes(), **{path: content for path, content in data.items() if not path.exists()}}
    for path, content in files.items():
        with atomic_path(path) as temporary:
            temporary.write_bytes(content)
    return f"Wrote {', '.join(map(str, files))}. Edit it, then: marinica run {shlex.quote(target.as_posix())}"


def _subject(path: Path) -> str:
    line = path.read_text(encoding="utf-8").partition("\n")[0]
    return str(read_document(path).get("title", line.lstrip("# ") if line.startswith("#") else ""))
