"""What people call the columns of their tables, in English, Polish and Russian, with the flows in a few more.

The patterns match plain words: lower case, without accents, and so with "и" for "й" and "е" for "ё".
"""

import re

from riserflow.reading.headers import Role, words

_AIR = r"air|gas|powietrz[ae]|gazu?|воздуха?|возд|газа?|luft|aire"
_WATER = r"water|wod[ay]|вод[аы]|wasser|agua|eau"
_LIQUID = rf"{_WATER}|liquid|liq|cieczy?|жидкост[ьи]"
_FLOW = (
    r"flow|flowrate|discharge|delivery|output|capacity|q|przeplywu?|wydajnosc|wydatek|strumien"
    r"|подача|расход|производительность|дебит"
    r"|durchfluss|volumenstrom|fordermenge|forderstrom|(?:vazao|caudal|debit)(?: de?)?"
)
_OF_FLOW = (
    r"rate|mass|volume|volumetric|of|measured|meas|exp|pumped|pump|injected|supply|consumption|m|v|mdot"
    r"|natezenie|objetosci\w*|mas\w+|pompy|podnosnika|количество|объемныи|массовыи|нас|уст|насоса|эрлифта|qнас"
)
_AMOUNT = r"menge|strom|volumenstrom|massenstrom|durchfluss"
_AIR_SYMBOL = rf"w|[qmv] ?(?:a|air|g|gas|p)|airflow|qвозд|qг|fad|luft(?:{_AMOUNT})|vazao d[eo] ar|空[気气]流?量|送気量"
_WATER_SYMBOL = rf"[qmv] ?(?:w|water)|waterflow|qвод[аы]?|wasser(?:{_AMOUNT})|[揚扬]水流?量|水流量"
_GAUGE = r"gauge|gage|manometer|manometr\w*|nadcisnienie|манометр\w*|избыточное"
_PRESSURE = r"pressure|cisnienie|давление"
_COMPRESSOR = rf"compressor|supply|injection|sprezarki|компрессора|{_AIR}"
_OF_GAUGE = (
    rf"{_PRESSURE}|{_COMPRESSOR}|readings?|head|at|of|the|odczyt\w*|wskazani\w+|отсчеты?|показани\w+|по|на|p|[mм] ?1"
)
_SYMBOL = r"(?: (?:[hlsdkн]|[hlsd][sdrtwg]))?"


def _flow(essential: str) -> str:
    # "Q w" and "m a" are symbols, though each begins with an optional word.
    return words(essential, rf"(?!(?:{essential})\b)(?:{_FLOW}|{_OF_FLOW}|free)")


_SOLIDS = words(
    r"solids?|sand|gravel|nodules?|particles?|[qm] ?s|urobek|грунта?|твердо\w+",
    rf"(?![qm] ?s\b)(?:{_FLOW}|{_OF_FLOW}|throughput|production|lifted|delivered|wet)",
)
_SUBMERGENCE = rf"(?:submergence|submersion|zanurzenie|погружение|submergencia){_SYMBOL}"
_ROUGHNESS = rf"(?:(?:pipe |wall |riser )?roughness|chropowatosc|шероховатость){_SYMBOL}"

DIAMETER = Role(
    "riser.diameter",
    "length",
    r"(?:(?:riser|pipe|tube|inner|inside|internal) )*(?:diameter|diam|dia|bore|i ?d)(?: d)?|d(?: ?(?:i|in|pipe))?"
    r"|srednica(?: rury| wewnetrzna)*(?: d)?|(?:внутреннии )?диаметр(?: трубы)?(?: d)?",
)

_ANGLE = r"(?:pipe |riser )?(?:ang|angle|theta|θ|inclination|inclination angle|angle of inclination|incl|kat|угол)"
ANGLES = [
    Role("angle from horizontal", "angle", rf"{_ANGLE} (?:from|to|above) (?:the )?horizontal|(?:pipe )?ang(?:le)?|dip"),
    Role("angle from vertical", "angle", rf"{_ANGLE} (?:from|to|off) (?:the )?vertical|deviation(?: angle)?|tilt"),
    Role("inclination", "angle", _ANGLE),
]

_OF_LIQUID = rf"{_LIQUID}|fluid|of|the|[lfw]"
_OF_GAS = rf"{_AIR}|g"
_DENSITY = r"density|dens?|rho|ρ|gestosc|плотность"
_VISCOSITY = r"viscosity|visc?|mu|μ|lepkosc|вязкость"


def _property(name: str, kind: str, essential: str, owner: str = _OF_LIQUID) -> Role:
    """A fluid's property, in words or in a symbol such as "rho_l" or "DenL"."""
    return Role(name, kind, rf"{words(essential, rf'{owner}|dynamic')}|(?:{essential})(?:{owner})", optional=True)


_PROPERTIES = [
    _property("liquid.temperature", "temperature", r"temperature|temp|t|temperatura|температура"),
    _property("liquid.density", "density", _DENSITY),
    _property("liquid.viscosity", "viscosity", _VISCOSITY),
    _property("liquid.surface_tension", "surface_tension", r"surface tension|interfacial tension|sigma|σ|st|ift"),
]

#: A column of numbers is likely to bear on the answer if its header has one of these words, or ends in such a unit.
TELLING = re.compile(
    r"\b(?:temp\w*|densit\w+|viscos\w+|tension|salin\w+|angle|inclin\w+|slope|press\w*|barom\w+|altitude|elevation"
    r"|diam\w*|bore|od|width|depth|height|head|level|drawdown|lift|submer\w+|length|rough\w+|loss|holes?|solids?|sand"
    r"|particles?|grains?|conc\w*|rho|mu|nu|sigma|[hp]|d50|cisnienie|srednica|wysokosc|давление|диаметр|высота|уровень)\b"
    r"|\b(?:void|holdup|c ?[vw]|s ?g|gravity|size|nps|dn|tds|tss|mud|tare|pipe|tube|hose|riser|immers\w+)\b"
    r"|tauch|hohe|tiefe|druck"  # German joins these to other words
    r"|^[hlsz] ?\w? [hld] ?\w?$"  # a ratio of two lengths, such as "Hs/L"
    r"| (?:[mc]?m|[мс]?м|in|inch(?:es)?|ft|feet|(?:psi|m?bar|[hkm]?pa)[ag]?|deg ?[cf]?|[cf]|kg m[3³]|pp[gtm]|cp)$"
)

#: So is any column in a unit of these kinds, which describe a case and are seldom a result.
TELLING_KINDS = ("length", "pressure", "temperature", "density", "viscosity", "surface_tension", "angle")

WATER_OR_AIR = re.compile(rf"(?:(?:tap|fresh) )?(?:{_WATER})|air|powietrze|воздух|")

_VOLUME = rf"{_LIQUID}|volume|vol|bucket|v ?[wl]?|objetosc|объем"
_MASS = rf"{_WATER}|mass|weight|m ?w?|masa|масса|вес"
_OF_AMOUNT = r"collected|caught|measured|pumped|delivered|net|of|in|the|tank|container|собранн\w+|zebran\w+"
_TIME = r"time|duration|stopwatch|t|τ|czas|время|продолжительность"
_OF_TIME = r"fill|filling|to|taken|collect\w*|sampling|bucket|napelni\w+|pomiaru|наполнения|заполнения|замера"

_BUCKET_TEST = [
    Role("liquid volume", "volume", words(_VOLUME, _OF_AMOUNT), standby=True),
    Role("water mass", "mass", words(_MASS, _OF_AMOUNT), standby=True),
    Role("collecting time", "time", words(_TIME, rf"{_OF_TIME}|{_OF_AMOUNT}"), standby=True),
]

FLUID = Role("fluid", None, rf"(?:{_LIQUID}|{_AIR}|(?:working )?fluid|medium)(?: type| name)?", label=True)

MEASURED = [
    Role("liquid flow", "volume_flow", _flow(rf"{_LIQUID}|{_WATER_SYMBOL}|q ?l|qliq|qж")),
    Role("water mass flow", "mass_flow", _flow(rf"{_WATER}|{_WATER_SYMBOL}")),
    Role("air.flow", "air_flow", _flow(rf"{_AIR}|{_AIR_SYMBOL}")),
    Role("liquid flow", "volume_flow", words(rf"{_FLOW}|qнас", _OF_FLOW)),
    Role("gauge reading", "pressure", words(_GAUGE, _OF_GAUGE)),
    Role("gauge head", "length", words(_GAUGE, _OF_GAUGE) + r"|[mм] ?1"),
    Role("compressor pressure", "pressure", rf"(?=.*(?:{_PRESSURE})){words(_COMPRESSOR, rf'{_PRESSURE}|p|at|of|the')}"),
    Role("injector pressure", "pressure", r"injector pressure|p inj(?:ector)?", optional=True),
    Role("solids flow", "mass_flow", _SOLIDS, optional=True),
    Role("solids volume flow", "volume_flow", _SOLIDS, optional=True),
    Role(
        "riser.lift",
        "length",
        rf"(?:(?:static |riser )?lift(?: height)?|(?:geometryczna )?wysokosc podnoszenia"
        rf"|(?:геометрическая )?высота подъема(?: воды)?){_SYMBOL}",
    ),
    Role(
        "riser.submergence",
        "fraction",
        rf"{_SUBMERGENCE}|(?:(?:submergence|submersion) ratio|(?:stopien|wspolczynnik) zanurzenia"
        rf"|относительное погружение|eintauchverhaltnis|浸水率){_SYMBOL}|s(?: ?r)?",
    ),
    Role(
        "riser.injector_depth",
        "length",
        rf"{_SUBMERGENCE}|(?:(?:(?:injector|injection|submergence|submerged) )?depth"
        rf"|eintauchtiefe|glebokosc(?: zanurzenia)?(?: mieszacza)?|глубина(?: погружения)?(?: форсунки)?){_SYMBOL}",
    ),
    Role("riser.length", "length", rf"(?:(?:riser )?length|dlugosc(?: rury)?|длина(?: трубы)?){_SYMBOL}"),
    Role(
        "riser.suction_length",
        "length",
        rf"(?:suction(?: pipe)?(?: length)?|dlugosc (?:rury ssawnej|ssania)|длина всасывающеи трубы){_SYMBOL}",
    ),
    Role("riser.roughness", "length", _ROUGHNESS),
    DIAMETER,
    *ANGLES,
    *_PROPERTIES,
    *_BUCKET_TEST,
    Role("series", None, r"(?:series|seria|серия|curve|group|label)(?: name| id| no| label)?", label=True),
    Role("run", None, r"(?:run|test|proba|опыт)(?: name| id| no| label)?", label=True),
    Role("rig", None, r"rig|stanowisko|установка", label=True),
]

_FLUX = r"superficial|velocity|flux|predkosc|pozorna|приведенная|скорость|of"

OBSERVED = [
    # With no unit, such a column names the fluid.
    FLUID,
    Role("liquid flux", "velocity", words(rf"{_LIQUID}|[juvw] ?(?:s ?)?[lfwж](?: ?s)?", _FLUX)),
    Role("gas flux", "velocity", words(rf"{_AIR}|[juvw] ?(?:s ?)?[gaг](?: ?s)?", _FLUX)),
    Role(
        "regime",
        None,
        words(
            r"(?:flow)?(?:regime|pattern)|fp|label|struktura|rezim|режим|структура",
            r"flow|observed|przeplywu|течения|потока",
        ),
    ),
    DIAMETER,
    *ANGLES,
    *_PROPERTIES,
    _property("gas density", "density", _DENSITY, _OF_GAS),
    _property("gas viscosity", "viscosity", _VISCOSITY, _OF_GAS),
    Role("pressure", "pressure", words(rf"{_PRESSURE}|p", "system|operating|static|local"), optional=True),
    Role("riser.roughness", "length", _ROUGHNESS),
    Role("series", None, r"experimenters?|authors?|source|data ?set|series|seria|серия|rig", label=True),
    Role("length over bore", "number", r"[lzx] (?:over )?d", optional=True),
]

REMARKS = Role(
    "remarks", None, r"|no|nr|lp|n|id|index|point|run|comments?|notes?|remarks?|uwagi|примечание", label=True
)
