"""Rings, as the boiling-point methods see them."""

from itertools import combinations

from rdkit import Chem

from propest.structure.molecule import Molecule, once_per_molecule

_RING_CARBONYL = Chem.MolFromSmarts("c=[O,S,N]")
_SUBSTITUTED = Chem.MolFromSmarts("[a;D3;$(*!:*)]")


def localise_pyranones(molecule: Molecule) -> Molecule:
    """Return the molecule with rings that hold a C=O made non-aromatic; the atoms keep their places.

    RDKit calls pyranones, pyridones and their thio and imino analogues aromatic; the group methods do not.
    """
    return (molecule.aromatic_atoms and _localised(molecule)) or molecule


@once_per_molecule
def _localised(molecule: Molecule) -> Molecule | None:
    carbonyls = {carbon for carbon, _ in molecule.mol.GetSubstructMatches(_RING_CARBONYL)}
    if not carbonyls:
        return None
    kept = [ring for ring in molecule.rings if is_aromatic(molecule, ring) and carbonyls.isdisjoint(ring)]
    # Which Kekulé structure RDKit finds depends on the order of the atoms and bonds.
    ranks = molecule.ranks
    kekule = Chem.MolFromSmiles(molecule.smiles)
    place = {rank: atom for atom, rank in enumerate(Chem.CanonicalRankAtoms(kekule))}
    Chem.Kekulize(kekule)
    mol = Chem.Mol(molecule.mol)
    for atom in mol.GetAtoms():
        atom.SetNumExplicitHs(atom.GetTotalNumHs())
        atom.SetNoImplicit(True)
        atom.SetIsAromatic(any(atom.GetIdx() in ring for ring in kept))
    for bond in mol.GetBonds():
        ends = bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()
        if bond.GetIsAromatic() and not any(set(ends) <= set(ring) for ring in kept):
            both_aliphatic = not (bond.GetBeginAtom().GetIsAromatic() or bond.GetEndAtom().GetIsAromatic())
            order = kekule.GetBondBetweenAtoms(*(place[ranks[end]] for end in ends)).GetBondType()
            bond.SetIsAromatic(False)
            bond.SetBondType(order if both_aliphatic else Chem.BondType.SINGLE)
    mol.UpdatePropertyCache(strict=False)
    return Molecule(mol)


def is_aromatic(molecule: Molecule, ring: tuple[int, ...]) -> bool:
    """Tell whether every atom of a ring is aromatic."""
    return molecule.aromatic_atoms.issuperset(ring)


def ring_systems(molecule: Molecule) -> list[tuple[int, ...]]:
    """Return the atoms of each set of rings that share bonds.

    >>> from propest.structure.molecule import parse_smiles
    >>> [len(ring_systems(parse_smiles(each))) for each in ("c1ccc2ccccc2c1", "C1CC12CCC2")]
    [1, 2]
    """
    if len(molecule.rings) < 2:
        return [tuple(sorted(ring)) for ring in molecule.rings]
    systems: list[set[int]] = []
    for ring in molecule.rings:
        joined = [system for system in systems if len(system.intersection(ring)) > 1]
        systems = [system for system in systems if system not in joined] + [set(ring).union(*joined)]
    return [tuple(sorted(system)) for system in systems]


def substituent_distances(molecule: Molecule) -> set[int]:
    """Return how far apart the substituents of six-membered aromatic rings are: 1 ortho, 2 meta, 3 para."""
    substituted = {atom for (atom,) in molecule.mol.GetSubstructMatches(_SUBSTITUTED)}
    return {
        min(second - first, 6 - second + first)
        for ring in molecule.rings
        if len(ring) == 6 and is_aromatic(molecule, ring)
        for first, second in combinations([i for i, atom in enumerate(ring) if atom in substituted], 2)
    }
