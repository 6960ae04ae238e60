"""Sort every atom other than carbon and hydrogen into exactly one functional group.

A carbonyl carbon claims its substituents first, so a PAN is never also a nitrate, a peroxide or a ketone.
"""

from collections.abc import Container, Iterable
from typing import NamedTuple

from propest.errors import UnsupportedError
from propest.structure.molecule import Atoms, Molecule, once_per_molecule
from propest.structure.skeleton import search, skeleton

# What follows a carbon's oxygen, and the group that this makes on a plain carbon and on a carbonyl carbon.
_OXYGEN_KINDS = {
    "OH": ("hydroxyl", "acid"),
    "OR": ("ether", "ester"),
    "OOH": ("hydroperoxide", "peroxy acid"),
    "OOR": ("peroxide", "peroxy ester"),
    "ONO2": ("nitrate", "acyl nitrate"),
    "OONO2": ("peroxynitrate", "acyl peroxynitrate"),
}
_BETWEEN_CARBONYLS = {"ester": "anhydride", "peroxy ester": "diacyl peroxide"}
_AMINES = {1: "primary amine", 2: "secondary amine", 3: "tertiary amine"}
_AMIDES = {1: "primary amide", 2: "secondary amide", 3: "tertiary amide"}
_OTHER_KINDS = {"F": "halogen", "Cl": "halogen", "Br": "halogen", "I": "halogen", "S": "sulfur"}
# Charged or radical atoms other than those of a nitro group, and the oxygen of an acyl radical.
_CHARGED_OR_RADICAL = "[$([Ov1;!$(O[N+]=O)]),$([O+]),$([N+X4]),$([NX2]),$(O=[CX2])]"


class Group(NamedTuple):
    """One functional group.

    ``atoms`` are its own: its oxygens and nitrogens, after its carbonyl carbon if it has one. ``carbons`` are
    those that bear it, the carbonyl carbon first: one for a ketone or an OH, two for an ester or an ether.
    """

    kind: str
    atoms: Atoms
    carbons: Atoms


@once_per_molecule
def functional_groups(molecule: Molecule) -> tuple[Group, ...]:
    """Return the functional groups. The kinds are

    - with C=O: aldehyde, ketone, acid, ester, peroxy acid, acyl peroxynitrate, primary, secondary and
      tertiary amide, anhydride, carbonate, peroxy ester, diacyl peroxide, acyl nitrate;
    - without: hydroxyl, phenol, ether, hydroperoxide, peroxide, nitrate, peroxynitrate, nitro, primary,
      secondary and tertiary amine;
    - atom by atom: heteroaromatic, halogen, sulfur, and other (which includes the oxygens of a radical site).

    >>> from propest.structure.molecule import parse_smiles
    >>> [group.kind for group in functional_groups(parse_smiles("OCC(=O)OON(=O)=O"))]
    ['acyl peroxynitrate', 'hydroxyl']
    """
    return _Classifier(molecule).run()


def require_groups(molecule: Molecule, method: str, known: Container[str], *, aromatic: bool) -> None:
    """Raise UnsupportedError, naming atoms and kinds, unless ``method`` covers the whole molecule."""
    graph = skeleton(molecule)
    foreign = [(group.kind, group.atoms) for group in functional_groups(molecule) if group.kind not in known]
    if graph.aromatic and not aromatic:
        foreign.append(("aromatic ring", tuple(graph.aromatic)))
    if graph.hydrogen_deficit != len(graph.double_bonds):
        foreign += [("triple bond", bond) for bond in search(molecule.mol, "*#*")]
    if foreign:
        refusal = molecule.unplaced(method, {atom for _, members in foreign for atom in members})
        kinds = ", ".join(sorted({kind for kind, _ in foreign} - {"other"}))
        raise UnsupportedError(f"{refusal}: {kinds}", atoms=refusal.atoms) if kinds else refusal


class _Classifier:
    def __init__(self, molecule: Molecule) -> None:
        self.mol = molecule.mol
        self.graph = graph = skeleton(molecule)
        self.symbols, self.neighbours = graph.symbols, graph.neighbours
        self.groups: list[Group] = []
        self.free = set(graph.heteroatoms) - graph.aromatic
        # In a closed-shell, neutral molecule the bonds alone tell which oxygens bear a hydrogen.
        if molecule.obstacle:
            self.free -= {atom for (atom,) in search(self.mol, _CHARGED_OR_RADICAL)}
        self.excluded = set(graph.heteroatoms) - self.free

    def run(self) -> tuple[Group, ...]:
        graph, free = self.graph, self.free
        for carbon, oxygen in graph.carbonyls.items():
            if oxygen in free:
                self.claim(self.acyl_group(carbon, oxygen))
        for atom in graph.heteroatoms:
            if atom in free:
                self.claim(self.substituent(atom))
        for atom in sorted(free | self.excluded):
            kind = "heteroaromatic" if atom in graph.aromatic else _OTHER_KINDS.get(self.symbols[atom])
            self.groups.append(Group(kind or "other", (atom,), tuple(graph.carbon_neighbours(atom))))
        return tuple(self.groups)

    def claim(self, group: Group | None) -> None:
        if group:
            self.groups.append(group)
            self.free.difference_update(group.atoms)

    def acyl_group(self, carbon: int, oxygen: int) -> Group | None:
        """Classify a C=O by what else its carbon carries."""
        symbols, around = self.symbols, self.neighbours[carbon]
        others = [atom for atom in around if symbols[atom] != "C" and atom != oxygen]
        if not others:
            if len(around) == 2 and any(carbon in bond for bond in self.graph.alkenes):
                return None  # a ketene
            return Group("ketone" if len(around) == 3 else "aldehyde", (carbon, oxygen), (carbon,))
        if not self.free.issuperset(others) or not self.graph.unsaturated.isdisjoint(others):
            return None
        if len(others) == 2:
            is_carbonate = symbols[others[0]] == symbols[others[1]] == "O"
            return Group("carbonate", (carbon, oxygen, *others), (carbon,)) if is_carbonate else None
        if symbols[others[0]] == "N":
            return self.amide(carbon, oxygen, others[0])
        return self.acyloxy_group(carbon, oxygen, others[0]) if symbols[others[0]] == "O" else None

    def acyloxy_group(self, carbon: int, oxygen: int, link: int) -> Group | None:
        tail, atoms, far = self.follow_oxygen(carbon, link)
        if not tail:
            return None
        kind, atoms = _OXYGEN_KINDS[tail][1], (carbon, oxygen, *atoms)
        if far and far[0] in self.graph.carbonyls:
            second = self.graph.carbonyls[far[0]]
            if second not in self.free:
                return None
            kind, atoms = _BETWEEN_CARBONYLS[kind], (*atoms, far[0], second)
        return Group(kind, atoms, (carbon, *far))

    def amide(self, carbon: int, oxygen: int, nitrogen: int) -> Group | None:
        rest = [atom for atom in self.neighbours[nitrogen] if atom != carbon]
        if len(rest) < 3 and self.are_plain_carbons(rest):
            return Group(_AMIDES[len(rest) + 1], (carbon, oxygen, nitrogen), (carbon, *rest))
        return None

    def substituent(self, atom: int) -> Group | None:
        """Classify the group that starts at an oxygen or nitrogen on a carbon without C=O."""
        graph = self.graph
        for carbon in self.neighbours[atom]:
            if self.symbols[carbon] == "C" and carbon not in graph.carbonyls:
                break
        else:
            return None
        if self.symbols[atom] == "O" and atom not in graph.unsaturated:
            tail, atoms, far = self.follow_oxygen(carbon, atom)
            if not tail or (far and far[0] in graph.carbonyls):
                return None
            is_phenol = tail == "OH" and carbon in graph.aromatic
            return Group("phenol" if is_phenol else _OXYGEN_KINDS[tail][0], atoms, (carbon, *far))
        return self.nitrogen_group(atom, carbon) if self.symbols[atom] == "N" else None

    def nitrogen_group(self, atom: int, carbon: int) -> Group | None:
        if nitro := self.nitro_atoms(atom):
            return Group("nitro", nitro, (carbon,))
        around = self.neighbours[atom]
        if self.are_plain_carbons(around) and self.mol.GetAtomWithIdx(atom).GetTotalDegree() == 3:
            is_amine = atom not in self.graph.unsaturated
            return Group(_AMINES[len(around)], (atom,), around) if is_amine else None
        return None

    def follow_oxygen(self, previous: int, atom: int) -> tuple[str, Atoms, Atoms]:
        """Walk along one or two oxygens; return what they spell, the atoms and any carbon at the end."""
        atoms: Atoms = ()
        for spelt in ("O", "OO"):
            if atom not in self.free:
                break
            atoms += (atom,)
            around = self.neighbours[atom]
            if len(around) == 1:
                return spelt + "H", atoms, ()
            previous, atom = atom, around[around[0] == previous]
            symbol = self.symbols[atom]
            if symbol == "C":
                return spelt + "R", atoms, (atom,)
            if symbol == "N" and (nitro := self.nitro_atoms(atom)):
                return spelt + "NO2", atoms + nitro, ()
            if symbol != "O":
                break
        return "", (), ()

    def nitro_atoms(self, nitrogen: int) -> Atoms:
        neighbours, symbols = self.neighbours, self.symbols
        ends = [atom for atom in neighbours[nitrogen] if symbols[atom] == "O" and len(neighbours[atom]) == 1]
        is_nitro = len(ends) == 2 and len(neighbours[nitrogen]) == 3
        return (nitrogen, *ends) if is_nitro and not self.graph.unsaturated.isdisjoint(ends) else ()

    def are_plain_carbons(self, atoms: Iterable[int]) -> bool:
        return all(self.symbols[atom] == "C" and atom not in self.graph.carbonyls for atom in atoms)
