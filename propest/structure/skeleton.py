"""A molecule's atoms and bonds as plain lists, for counting rules that walk from atom to atom.

Asking RDKit atom by atom is slow, so everything is fetched in a few calls.
"""

from collections.abc import Container
from functools import cache

from rdkit import Chem

from propest.structure.molecule import EVERY_MATCH, Atoms, Molecule, once_per_molecule


@cache
def _query(smarts: str) -> Chem.Mol:
    return Chem.MolFromSmarts(smarts)


def search(mol: Chem.Mol, smarts: str) -> tuple[Atoms, ...]:
    """Return every match of a pattern, in every direction in which it fits."""
    return mol.GetSubstructMatches(_query(smarts), *EVERY_MATCH)


class Skeleton:
    """The heavy atoms of a molecule, by index.

    ``symbols`` and ``neighbours`` have an entry for each atom. ``double_bonds`` lists each non-aromatic one
    in both directions, ``alkenes`` has each C=C once, and ``carbonyls`` maps the C of each C=O to its O.
    """

    def __init__(self, molecule: Molecule) -> None:
        self.symbols = symbols = molecule.symbols
        self.heteroatoms = [atom for atom, symbol in enumerate(symbols) if symbol != "C"]
        starts, ends, orders = molecule.bonds
        self.neighbours = molecule.neighbours
        #: RDKit's own list of rings can be longer than this for bridged systems.
        self.ring_count = len(starts) // 2 - len(symbols) + 1
        counts = molecule.elements
        #: Hydrogens fewer than in a compound of C, H, O and N with these rings and only single bonds.
        self.hydrogen_deficit = (
            2 + 2 * counts.get("C", 0) + counts.get("N", 0) - counts.get("H", 0) - 2 * self.ring_count
        )
        self.double_bonds = double = [(starts[at], ends[at]) for at, order in enumerate(orders) if order == 2]
        self.unsaturated = {atom for atom, _ in double}
        self.carbonyls = {c: o for c, o in double if symbols[o] == "O" and symbols[c] == "C"}
        self.alkenes = [(a, b) for a, b in double if a < b and symbols[a] == "C" == symbols[b]]
        self.rings: tuple[Atoms, ...] = molecule.rings if self.ring_count > 0 else ()
        self.ring_atoms = {atom for ring in self.rings for atom in ring}
        self.aromatic = molecule.aromatic_atoms if self.rings else frozenset()

    def carbons(self) -> list[int]:
        """Return the carbon atoms."""
        return [atom for atom, symbol in enumerate(self.symbols) if symbol == "C"]

    def carbon_neighbours(self, atom: int) -> list[int]:
        """Return the carbons bonded to an atom."""
        symbols = self.symbols
        return [other for other in self.neighbours[atom] if symbols[other] == "C"]

    def chain(self, start: int, within: Container[int] | None = None) -> list[int]:
        """Return the carbons that C–C bonds lead to from ``start``, itself included, staying ``within``."""
        reached = [start]
        for atom in reached:
            reached += [
                other
                for other in self.carbon_neighbours(atom)
                if other not in reached and (within is None or other in within)
            ]
        return reached


@once_per_molecule
def skeleton(molecule: Molecule) -> Skeleton:
    """Return the skeleton of a molecule.

    >>> from propest.structure.molecule import parse_smiles
    >>> skeleton(parse_smiles("CC=O")).neighbours
    [(1,), (0, 2), (1,)]
    """
    return Skeleton(molecule)
