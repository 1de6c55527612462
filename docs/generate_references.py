"""Write the case reference and the component reference from the code: python docs/generate_references.py"""

import importlib
import inspect
import json
import pkgutil
import re
import typing
from pathlib import Path

import marinica as mr
import marinica.components
from marinica.case import Case
from marinica.case.keys import keys_of, rule_of
from marinica.case.listing import sections_of
from marinica.case.schema import leaf_types
from marinica.equations.blueprint import leaves
from marinica.equations.variables import Declared
from marinica.files import limits, write_text
from marinica.systems import example_cases, find_system, system_names

NOTICE = "Generated from the code by `python docs/generate_references.py`."
KINDS = {int: "whole number", bool: "true or false", str: "text", Path: "file", float: "number"}


def table(headings, rows):
    def line(cells):
        return "| " + " | ".join(" ".join(str(cell).split()).replace("|", "\\|") for cell in cells) + " |"

    return "\n".join([line(headings), "|" + "---|" * len(headings), *map(line, rows)]) if rows else ""


def own_doc(thing):
    return inspect.cleandoc(thing.__doc__ or "")


def page(*blocks):
    return "\n\n".join(block for block in blocks if block) + "\n"


def case_reference():
    blocks = [
        "# Case reference",
        f"{NOTICE} [Case files](cases.md) explains units, paths and tables.",
        "Systems: " + ", ".join(f"[{name}](#{name})" for name in system_names()) + ".",
        "## Every case",
        key_table(Case.model_fields),
        "## Limits on input",
        "Larger input is refused before any work is done on it.",
        table(["At most", "Of"], [(f"{x.most:,}", x.what) for x in vars(limits).values() if type(x) is limits.Limit]),
    ]
    for name in system_names():
        system = find_system(name)
        examples = [f"`{example}`" for example, path in example_cases().items() if path.parent.parent.name == name]
        blocks += [f"## {name}", own_doc(system).partition("\n")[0]]
        blocks += [f"Examples for `marinica new`: {', '.join(examples)}."]
        own = {key: field for key, field in keys_of(system.Case).items() if key not in Case.model_fields}
        blocks += section_blocks(own, "")
    return page(*blocks)


def section_blocks(fields, path):
    yield key_table({key: field for key, field in fields.items() if not sections_of(field)})
    for key, field in fields.items():
        for section in sections_of(field):
            heading = f"[[{path}{key}]]" if is_list(field.annotation) else f"[{path}{key}]"
            yield f"### `{heading}`" + ("" if field.is_required() else " (optional)")
            yield own_doc(section) or field.description
            yield from section_blocks(keys_of(section), f"{path}{key}.")


def key_table(fields):
    rows = [(f"`{key}`", accepts(field), default(field), field.description or "") for key, field in fields.items()]
    return table(["Key", "Takes", "Default", "Meaning"], rows)


def is_list(annotation):
    return any(typing.get_origin(kind) is list for kind in (annotation, *typing.get_args(annotation)))


def accepts(field):
    rule = rule_of(field)
    if isinstance(rule.unit, tuple):
        text = f"[{', '.join(f'`{unit}`' for unit in rule.unit)}]"
    else:
        kinds = [kind for kind in leaf_types(field.annotation) if kind not in (type(None), ...)]
        names = [name for kind in kinds for name in kind_names(kind, rule.unit)]
        text = " or ".join(dict.fromkeys(names))
        if len(names) > 1 and len(set(names)) == 1 and "tuple" in str(field.annotation):
            text = f"[{', '.join(names)}]"
    endless = is_list(field.annotation) or ... in leaf_types(field.annotation)
    return ", ".join(filter(None, ["list of " * endless + text, rule.range_text()]))


def kind_names(kind, unit):
    if typing.get_origin(kind) is typing.Literal:
        return [f"`{json.dumps(choice)}`" for choice in typing.get_args(kind)]
    return [f"`{unit}`" if kind is float and unit not in (None, "1") else KINDS.get(kind, "value")]


def default(field):
    if field.is_required():
        return "required"
    return "–" if field.default is None else f"`{json.dumps(field.default, ensure_ascii=False)}`"


def component_reference():
    domains = {}
    for found in pkgutil.iter_modules(marinica.components.__path__, "marinica.components."):
        module = importlib.import_module(found.name)
        public = [getattr(module, name) for name in getattr(module, "__all__", ())]
        if kinds := [kind for kind in public if is_node(kind)]:
            domains[module] = kinds
    index = [
        (f"`{module.__name__}`", ", ".join(f"[{kind.__name__}](#{kind.__name__.lower()})" for kind in kinds))
        for module, kinds in domains.items()
    ]
    blocks = ["# Component reference", f"{NOTICE} Values are in SI.", table(["Package", "Holds"], index)]
    listed = {kind for kinds in domains.values() for kind in kinds}
    for module, kinds in domains.items():
        blocks += [f"## {module.__name__}", own_doc(module)]
        blocks += [block for kind in kinds for block in class_blocks(kind, listed)]
    return page(*blocks)


def is_node(kind):
    return isinstance(kind, type) and issubclass(kind, mr.Component | mr.Connector)


def class_blocks(kind, listed):
    bases = [base for base in kind.__bases__ if base in listed]
    inherited = {name for base in bases for name in dir(base) if name not in vars(kind)}
    inherited |= {name for base in bases for name in base._blueprint.keywords if name not in vars(kind)}
    blueprint = kind._blueprint
    names = [*blueprint.members, *blueprint.parts]
    names += [name for name in dir(kind) if type(inspect.getattr_static(kind, name)).__name__ == "Outer"]
    rows = [member_row(kind, name) for name in names if name not in inherited and not name.startswith("_")]
    extends = ", ".join(f"[{base.__name__}](#{base.__name__.lower()})" for base in bases)
    yield f"### {kind.__name__}"
    yield own_doc(kind) + (f"\n\nIt also has all of {extends}." if extends else "")
    yield table(["Name", "Kind", "Unit", "Default", "Meaning"], rows)


def member_row(kind, name):
    blueprint = kind._blueprint
    if name not in blueprint.members:
        attribute = inspect.getattr_static(kind, name)
        if name in blueprint.parts:
            return f"`{name}`", "computed part", "", "", own_doc(attribute).partition("\n\n")[0]
        return f"`{name}`", f"enclosing `{attribute.kind.__name__}`", "", "", ""
    member = blueprint.members[name]
    found = [leaf for leaf, _ in leaves(member)]
    label = f"`{name}[{len(found)}]`" if len(found) > 1 else f"`{name}`"
    if found and isinstance(found[0], Declared):
        units = dict.fromkeys(f"`{leaf.spec.unit}`" for leaf in found if leaf.spec.unit not in (None, "1"))
        value = blueprint._defaults.get(name, [leaf.spec.value for leaf in found])
        values = list(value) if isinstance(value, list | tuple) else [value]
        if all(item is None for item in values):
            shown = "required" if isinstance(found[0], mr.Parameter) else ""
        else:
            texts = [f"{item:g}" if isinstance(item, float) else str(item) for item in values]
            shown = f"`{texts[0] if len(set(texts)) == 1 else ', '.join(texts)}`"
            shown = shown if isinstance(found[0], mr.Parameter | mr.Input) else f"starts at {shown}"
        return label, type(found[0]).__name__.lower(), ", ".join(units), shown, meaning(found[0].spec)
    if found:
        return label, f"`{type(found[0]).__name__}`", "", "", ""
    if name not in blueprint.keywords:
        return label, "expression", "", "", ""
    plain = isinstance(member, int | float | str | tuple | list | None)
    shown = f"`{member:g}`" if isinstance(member, float) else f"`{member!r}`" if plain else ""
    hint = blueprint.keywords[name]
    hint = re.sub(r"(\w+\.)+", "", hint.__name__ if isinstance(hint, type) else str(hint))
    return label, f"structural, `{hint}`", "", shown if plain or hasattr(kind, name) else "required", ""


def meaning(spec):
    bounds = [
        f"{word} {bound:g}" for word, bound in (("at least", spec.min), ("at most", spec.max)) if bound is not None
    ]
    return "; ".join(filter(None, [spec.description, " and ".join(bounds)]))


PAGES = {"case-reference.md": case_reference, "component-reference.md": component_reference}

if __name__ == "__main__":
    for name, make in PAGES.items():
        write_text(Path(__file__).with_name(name), make())
