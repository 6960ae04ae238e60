"""The limits on a SMILES, and what to tell the user about one that cannot be read."""

import re

from rdkit import Chem

from propest.errors import InputError

MAX_SMILES_LENGTH = 4000
MAX_HEAVY_ATOMS = 200
#: Finding the rings of a dense cage takes exponential time.
MAX_RINGS = 30
#: A necklace of n small rings has 2^n equally short ways round, and RDKit lists them all as rings.
_MAX_SYMMETRIC_RINGS = 300

_FOREIGN_CHARACTER = re.compile(r"[^A-Za-z0-9\[\]()=#$:+\-.@/\\%]")


def _quote(text: str) -> str:
    return repr(text if len(text) <= 80 else text[:77] + "...")


def _invalid(text: str, cause: str) -> InputError:
    return InputError(f"{_quote(text)} is not a valid SMILES: {cause}")


def check_text(text: str) -> None:
    """Refuse text that RDKit should not be given."""
    if not text:
        raise _invalid(text, "it is empty")
    if len(text) > MAX_SMILES_LENGTH:
        raise InputError(f"{_quote(text)} is longer than the limit of {MAX_SMILES_LENGTH} characters")
    # RDKit would stop reading at a space or a non-ASCII character and return the part before it.
    if found := _FOREIGN_CHARACTER.search(text):
        what = "a space" if found[0].isspace() else repr(found[0])
        raise _invalid(text, f"it has {what} at position {found.start() + 1}")


def check_size(text: str, mol: Chem.Mol) -> None:
    """Refuse too many atoms or rings, before the rings are looked for."""
    heavy, rings = mol.GetNumHeavyAtoms(), mol.GetNumBonds() - mol.GetNumAtoms() + 1
    if heavy > MAX_HEAVY_ATOMS:
        raise InputError(f"{_quote(text)} has {heavy} heavy atoms; the limit is {MAX_HEAVY_ATOMS}")
    if "." in text:
        rings += len(Chem.GetMolFrags(mol)) - 1
    if rings > MAX_RINGS:
        raise InputError(f"{_quote(text)} has {rings} rings; the limit is {MAX_RINGS}")


def check_ring_paths(text: str, mol: Chem.Mol) -> None:
    """Refuse a sanitised molecule for which RDKit lists too many rings."""
    if mol.GetRingInfo().NumRings() > _MAX_SYMMETRIC_RINGS:
        raise InputError(
            f"{_quote(text)} is a cage with more than the limit of {_MAX_SYMMETRIC_RINGS} ring paths"
        )


def syntax_error(text: str) -> InputError:
    """Say why RDKit could not parse the text."""
    return _invalid(text, _syntax_fault(text))


def chemical_error(text: str, mol: Chem.Mol, error: Exception) -> InputError:
    """Say why RDKit could not sanitise the molecule."""
    return _invalid(text, _chemical_fault(mol, error))


def _syntax_fault(text: str) -> str:
    if text.count("(") != text.count(")") or text.count("[") != text.count("]"):
        return "its brackets do not pair up"
    outside_brackets = re.sub(r"\[[^\]]*\]", "", text)
    if unknown := re.search(r"[A-Za-z]", re.sub(r"Cl|Br|[BCNOPSFIbcnops]", "", outside_brackets)):
        return f"{unknown[0]!r} is not an atom that may stand outside square brackets"
    labels = re.findall(r"%\d\d|\d", outside_brackets)
    if unclosed := [label for label in labels if labels.count(label) % 2]:
        return f"ring {unclosed[0]} is never closed"
    return "check its atoms, bonds and brackets"


def _chemical_fault(mol: Chem.Mol, error: Exception) -> str:
    if isinstance(error, Chem.AtomValenceException):
        return f"{mol.GetAtomWithIdx(error.cause.GetAtomIdx()).GetSymbol()} has too many bonds"
    if isinstance(error, Chem.KekulizeException | Chem.AtomKekulizeException):
        return "its lower-case atoms do not form aromatic rings (a pyrrole-type nitrogen is written [nH])"
    return "it does not describe a possible structure"
