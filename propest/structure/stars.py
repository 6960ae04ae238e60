"""Work out what a table of SMARTS patterns makes of a *star*: one atom with its bonds and neighbours.

A few thousand stars make up all of organic chemistry, so each is examined once and remembered. A pattern that
is itself a star, and asks only what ``Molecule.stars`` records, is decided here. Any other is left to an
RDKit search, which is worth making only if each of the pattern's own stars occurs in the molecule.
"""

import re
from collections.abc import Callable, Iterable
from functools import cache, reduce
from itertools import accumulate, chain, count
from operator import itemgetter, or_
from typing import NamedTuple

from rdkit import Chem

from propest.structure.molecule import Atoms, Molecule

#: A row of the table, and the function that picks its group from the centre followed by the neighbours.
Group = tuple[int, Callable[[Atoms], Atoms]]

NO_ROW = 10**6
_MOST_REMEMBERED = 20_000
_KIND = r"[!,&]|#\d+|[HXD]\d*|R0|R|[+-]\d?|Cl|Br|S[ien]|A[sl]|Ge|[ABCNOPSFIacnops*]"
_KNOWN_OF_NEIGHBOUR = re.compile(f"(?:{_KIND})+")
# z counts the heteroatoms beside an atom.
_KNOWN_OF_CENTRE = re.compile(rf"(?:{_KIND}|z\d)+")


class Search(NamedTuple):
    """A pattern for RDKit. ``covered`` has the places in a match of the atoms that it reports."""

    row: int
    query: Chem.Mol
    covered: Atoms
    needs: int  # a bit for each of its stars


class Verdict(NamedTuple):
    """What the patterns make of one star."""

    passed: int  # the bits of the searches' stars that it fits
    own_rows: tuple[int, ...]  # the patterns that report its centre alone
    first_row: int  # of those
    groups: tuple[Group, ...]  # the occurrences of the other decided patterns


class _Shape(NamedTuple):
    """A star of a pattern. ``arms`` has a bit for the test of each bond with the atom at its far end."""

    row: int
    arms: tuple[int, ...]
    all_arms: int
    covered: Atoms  # 0 is the centre, and 1 the end of the first arm
    bit: int  # 0 if the star is the whole pattern and decides it


def _loosened(smarts: str, known: re.Pattern[str]) -> str:
    """Drop the map numbers, and each condition (a part between semicolons) that is not known."""
    smarts = re.sub("!?@", "~", re.sub(";!?@", "", smarts))  # whether a bond is in a ring
    while (start := smarts.find("$(") + 1) > 0:
        depths = accumulate((character == "(") - (character == ")") for character in smarts[start:])
        smarts = smarts[:start] + smarts[start + list(depths).index(0) + 1 :]

    def loosen(atom: re.Match[str]) -> str:
        return f"[{';'.join(filter(known.fullmatch, atom[1].split(';'))) or '*'}]"

    return re.sub(r"\[([^\]]*)\]", loosen, _unmapped(smarts))


def _unmapped(smarts: str) -> str:
    return re.sub(r":\d+\]", "]", smarts)


def _atoms(mol: Chem.Mol) -> list[Chem.Atom]:
    return [*map(mol.GetAtomWithIdx, range(mol.GetNumAtoms()))]


class StarTests:
    """The patterns, taken apart into stars. ``searches`` lists those that stars do not decide."""

    def __init__(self, patterns: Iterable[str]) -> None:
        self.searches: list[Search] = []
        self._bits = count()
        self._shapes: dict[str, tuple[Chem.Atom, list[_Shape]]] = {}
        self._arms: dict[tuple[str, str], tuple[Chem.Bond, Chem.Atom, int]] = {}
        for row, smarts in enumerate(patterns):
            self._add(row, smarts)
        self._verdicts: dict[int, Verdict] = {}
        self._shapes_at: dict[tuple[float, int], list[_Shape]] = {}
        self._arms_at: dict[tuple[float, ...], tuple[int, bool]] = {}

    def _add(self, row: int, smarts: str) -> None:
        query = Chem.MolFromSmarts(smarts)
        atoms, plain = _atoms(query), _unmapped(smarts)
        marked = tuple(place for place, atom in enumerate(atoms) if atom.GetAtomMapNum())
        covered = marked or tuple(range(len(atoms)))
        as_centres, as_ends = (_loosened(smarts, known) for known in (_KNOWN_OF_CENTRE, _KNOWN_OF_NEIGHBOUR))
        ends = _atoms(Chem.MolFromSmarts(as_ends))
        centres = ends if as_centres == as_ends else _atoms(Chem.MolFromSmarts(as_centres))
        degrees = [atom.GetDegree() for atom in atoms]
        hub = max((*covered, *range(len(atoms))), key=degrees.__getitem__)
        counting = {
            place for place, atom in enumerate(centres) if atom.GetSmarts() != ends[place].GetSmarts()
        }
        is_star = degrees[hub] == query.GetNumBonds() == len(atoms) - 1
        if is_star and as_centres == plain and counting <= {hub}:
            self._add_shape(row, centres[hub], ends, covered=covered)
            return
        needs = 0
        for place in counting | {hub} | {place for place, degree in enumerate(degrees) if degree > 1}:
            needs |= (bit := 1 << next(self._bits))
            self._add_shape(row, centres[place], ends, bit=bit)
        self.searches.append(Search(row, query, covered, needs))

    def _add_shape(
        self, row: int, centre: Chem.Atom, ends: list[Chem.Atom], *, covered: Atoms = (), bit: int = 0
    ) -> None:
        places, arms = [centre.GetIdx()], []
        for bond in centre.GetBonds():
            places.append(bond.GetOtherAtomIdx(places[0]))
            end = ends[places[-1]]
            arm = bond, end, 1 << len(self._arms)
            arms.append(self._arms.setdefault((bond.GetSmarts(), end.GetSmarts()), arm)[2])
        shape = _Shape(row, tuple(arms), reduce(or_, arms, 0), tuple(map(places.index, covered)), bit)
        self._shapes.setdefault(centre.GetSmarts(), (centre, []))[1].append(shape)

    def verdicts(self, molecule: Molecule) -> list[Verdict]:
        """Return the verdict on each atom's star."""
        known = self._verdicts
        try:
            return [*map(known.__getitem__, molecule.star_codes)]
        except KeyError:
            if len(known) > _MOST_REMEMBERED:
                self._verdicts = known = {}
            for atom, (code, star) in enumerate(zip(molecule.star_codes, molecule.stars(), strict=True)):
                if code not in known:
                    known[code] = self._examine(star, molecule, atom)
            return [*map(known.__getitem__, molecule.star_codes)]

    def _examine(self, star: tuple[float, ...], molecule: Molecule, atom: int) -> Verdict:
        links = [
            self._link(star[2 * at + 1 : 2 * at + 3], molecule.mol, atom, end)
            for at, end in enumerate(molecule.neighbours[atom])
        ]
        fits = [0, *(mask for mask, _ in links)]
        key = star[0], sum(is_heteroatom for _, is_heteroatom in links)
        if key not in self._shapes_at:
            centre = molecule.mol.GetAtomWithIdx(atom)
            fitting = (shapes for test, shapes in self._shapes.values() if test.Match(centre))
            self._shapes_at[key] = sorted(chain.from_iterable(fitting))
        passed, own_rows, groups, any_fit = 0, [], [], reduce(or_, fits)
        for shape in self._shapes_at[key]:
            if shape.all_arms & any_fit != shape.all_arms or not (ways := _ways(shape, fits)):
                continue
            if shape.bit:
                passed |= shape.bit
            elif shape.covered == (0,):
                own_rows.append(shape.row)
            else:
                groups += [(shape.row, _picker(places)) for places in ways]
        return Verdict(passed, tuple(own_rows), min(own_rows, default=NO_ROW), tuple(groups))

    def _link(self, link: tuple[float, ...], mol: Chem.Mol, start: int, end: int) -> tuple[int, bool]:
        """Return the arms that a bond and the atom at its end fit, and whether that is a heteroatom."""
        if link not in self._arms_at:
            bond, atom = mol.GetBondBetweenAtoms(start, end), mol.GetAtomWithIdx(end)
            mask = sum(
                bit for join, test, bit in self._arms.values() if test.Match(atom) and join.Match(bond)
            )
            self._arms_at[link] = mask, atom.GetAtomicNum() not in (1, 6)
        return self._arms_at[link]


def _ways(shape: _Shape, fits: list[int]) -> list[Atoms]:
    """Lay the shape's arms on the bonds in every way that fits; return each set of reported places once."""
    ways: list[Atoms] = [(0,)]
    for arm in shape.arms:
        ways = [(*way, at) for way in ways for at, fit in enumerate(fits) if fit & arm and at not in way]
    reported = (tuple([way[place] for place in shape.covered]) for way in ways)
    return list({frozenset(places): places for places in reported}.values())


@cache
def _picker(places: Atoms) -> Callable[[Atoms], Atoms]:
    return itemgetter(*places) if len(places) > 1 else itemgetter(slice(places[0], places[0] + 1))
