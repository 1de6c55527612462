"""The XML files of an FMU."""

import inspect
import math
import re
import urllib.parse
from importlib.metadata import version
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ...equations import units
from ...equations.traversal import symbols_in
from ...equations.unit_names import BASE_UNITS
from .fmu_point import Point, Shown

_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_NAMES = re.compile(f"[%\t\n\r]|{_NOT_IN_XML.pattern}")
_STEP = r"([A-Za-z_]\w*|'[\w ]+')(\[\d+\])?"
_STRUCTURED = re.compile(rf"{_STEP}(\.{_STEP})*|der\({_STEP}(\.{_STEP})*(,\d+)?\)", re.ASCII)


def model_description(point: Point, identifier: str, token: str) -> bytes:
    kind, shown = type(point.model.written.root), point.shown
    root = Element(
        "fmiModelDescription",
        fmiVersion="3.0",
        modelName=_text(kind.__name__),
        instantiationToken=token,
        description=_text(inspect.cleandoc(kind.__doc__ or "").partition("\n")[0]),
        generationTool=f"marinica {version('marinica')}",
        variableNamingConvention="structured" if all(map(_STRUCTURED.fullmatch, shown)) else "flat",
    )
    abilities = {"modelIdentifier": identifier, "canGetAndSetFMUState": "true", "canSerializeFMUState": "true"}
    SubElement(root, "ModelExchange", abilities, needsCompletedIntegratorStep="true")
    SubElement(
        root,
        "CoSimulation",
        abilities,
        canHandleVariableCommunicationStepSize="true",
        mightReturnEarlyFromDoStep="true",
    )
    definitions = SubElement(root, "UnitDefinitions")
    for unit in dict.fromkeys(variable.unit for variable in shown.values() if variable.unit):
        definition, powers = SubElement(definitions, "Unit", name=unit), units.dimension(unit)
        if not any(power % 1 for power in powers):  # FMI's exponents are whole, so the others have their name alone
            SubElement(definition, "BaseUnit", {b: f"{p:g}" for b, p in zip(BASE_UNITS, powers, strict=True) if p})
    SubElement(root, "LogCategories").extend(Element("Category", name=n) for n in ("logEvents", "logStatusError"))
    SubElement(root, "DefaultExperiment", startTime="0", tolerance="1e-6")

    reference = {name: str(number) for number, name in enumerate(shown)}
    variables = SubElement(root, "ModelVariables")
    jumping = {target for trigger in point.model.flat.triggers for target, _ in trigger.assignments}
    moved = set(point.model.states if point.model.invariants else symbols_in(*jumping))
    for variable in shown.values():
        element = SubElement(
            variables, "Float64", _attributes(point, variable), valueReference=reference[variable.name]
        )
        if variable.derivative_of is not None:
            element.set("derivative", reference[variable.derivative_of])
        if variable.target in moved:
            element.set("reinit", "true")

    outputs = [name for name, variable in shown.items() if variable.causality == "output"]
    calculated = [name for name, variable in shown.items() if variable.causality == "calculatedParameter"]
    wanted = {*outputs, *calculated, *point.states, *point.rates}
    unknown = [name for name, variable in shown.items() if name in wanted and variable.setting is None]
    lists = {"Output": outputs, "ContinuousStateDerivative": point.rates, "InitialUnknown": unknown}
    structure = SubElement(root, "ModelStructure")
    for tag, names in (lists | {"EventIndicator": point.events}).items():
        for name in names:
            SubElement(structure, tag, valueReference=reference[name])
    return _document(root)


def build_description(identifier: str, source: str) -> bytes:
    root = Element("fmiBuildDescription", fmiVersion="3.0")
    files = SubElement(
        SubElement(root, "BuildConfiguration", modelIdentifier=identifier), "SourceFileSet", language="C99"
    )
    SubElement(files, "SourceFile", name=source)
    return _document(root)


def _attributes(point: Point, variable: Shown) -> dict[str, str]:
    name = _NOT_IN_NAMES.sub(lambda found: urllib.parse.quote(found[0], errors="backslashreplace"), variable.name)
    attributes = {"name": name, "causality": variable.causality, "variability": variable.variability}
    if variable.unit:
        attributes["unit"] = variable.unit
    if variable.setting is not None:
        attributes |= {"initial": "exact", "start": repr(point.defaults[variable.setting]).replace("inf", "INF")}
    if variable.declared is not None:
        spec = variable.declared.spec
        numbers = {"min": spec.min, "max": spec.max, "nominal": spec.nominal}
        attributes |= {key: repr(n) for key, n in numbers.items() if isinstance(n, float) and math.isfinite(n)}
        attributes |= {"description": _text(spec.description)} if spec.description else {}
    return attributes


def _text(text: str) -> str:
    return _NOT_IN_XML.sub("\ufffd", text)


def _document(root: Element) -> bytes:
    indent(root)
    return bytes(tostring(root, "UTF-8", xml_declaration=True))
