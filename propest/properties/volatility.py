"""Where a compound lies in the two-dimensional volatility basis set: its class, O:C and oxidation state."""

import math
from bisect import bisect_right
from collections.abc import Mapping

from propest.constants import GAS_CONSTANT
from propest.properties.estimate import Estimate
from propest.structure.formula import Formula
from propest.structure.molecule import Molecule

CLASS_TEMPERATURE = 300.0  # K
#: The classes of Donahue et al. (2012), Atmos. Chem. Phys. 12, 615, and the C0 in µg/m³ between them.
CLASSES = ("ELVOC", "LVOC", "SVOC", "IVOC", "VOC")
LOG10_CLASS_LIMITS = tuple(math.log10(limit) for limit in (3e-4, 0.3, 300.0, 3e6))

_OXIDATION_STATES = {"H": 1, "O": -2, "F": -1, "Cl": -1, "Br": -1, "I": -1}
# The oxidation state with bonds to 0, 1, 2... oxygens.
_STATES_BY_OXYGENS = {"N": (-3, 1, 3, 5), "S": (-2, 0, 2, 4, 6)}


def log10_c0_per_pascal(molar_mass: float, temperature: float) -> float:
    """Return log10 of the mass concentration in µg/m³ of an ideal vapour at 1 Pa, 1e6 M / (R T).

    >>> round(10 ** log10_c0_per_pascal(186.21, 298.15))
    75116
    """
    return math.log10(1e6 * molar_mass / (GAS_CONSTANT * temperature))


def class_of(log10_c0: float) -> str:
    """Name the class of a saturation concentration at 300 K; a limit belongs to the more volatile class.

    >>> class_of(-4.0), class_of(math.log10(300))
    ('ELVOC', 'IVOC')
    """
    return "" if math.isnan(log10_c0) else CLASSES[bisect_right(LOG10_CLASS_LIMITS, log10_c0)]


def volatility_class(estimate: Estimate) -> str:
    """Name the class of an estimate by its C0 at 300 K; empty if the method refuses that temperature."""
    offset = log10_c0_per_pascal(estimate.molar_mass, CLASS_TEMPERATURE)
    return class_of(estimate.log10_p(CLASS_TEMPERATURE) + offset)


def oxygen_to_carbon(elements: Mapping[str, float]) -> float:
    """Return the atomic ratio O:C, with every oxygen counted; NaN without carbon.

    >>> oxygen_to_carbon({"C": 10, "H": 16, "O": 7})
    0.7
    """
    return elements.get("O", 0) / elements["C"] if elements.get("C") else math.nan


def carbon_oxidation_state(species: Molecule | Formula) -> float:
    """Return the mean oxidation state of carbon, 2 O:C − H:C for CHO (Kroll et al. 2011, Nat. Chem. 3, 133).

    Oxygen is −2 even in a peroxide, as in mass spectrometry. Nitrogen and sulfur go by the oxygens that they
    carry; in a bare formula they are nitrate and sulfate if there is enough oxygen, and reduced if not. The
    result is NaN without carbon, or with elements other than these and the halogens.

    >>> from propest.structure.formula import parse_formula
    >>> carbon_oxidation_state(parse_formula("C10H17NO4"))
    -1.4
    """
    elements, others = species.elements, 0
    for element, count in elements.items():
        if element in _OXIDATION_STATES:
            others += count * _OXIDATION_STATES[element]
        elif element in _STATES_BY_OXYGENS:
            others += _total_state(species, element)
        elif element != "C":
            return math.nan
    return -others / elements["C"] if "C" in elements else math.nan


def _total_state(species: Molecule | Formula, element: str) -> int:
    states = _STATES_BY_OXYGENS[element]
    count = species.elements[element]
    if isinstance(species, Formula):
        return count * states[-1 if species.elements.get("O", 0) >= count * (len(states) - 1) else 0]
    symbols = species.symbols
    places = [atom for atom, symbol in enumerate(symbols) if symbol == element]
    oxygens = [[symbols[other] for other in species.neighbours[atom]].count("O") for atom in places]
    return sum([states[min(bonds, len(states) - 1)] for bonds in oxygens])
