import pickle
from contextlib import suppress

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from rdkit import Chem

from propest import InputError
from propest.structure.faults import MAX_HEAVY_ATOMS
from propest.structure.molecule import parse_smiles

WHERE_RDKIT_LISTS_EVERY_RING = pytest.mark.skipif(
    Chem.MolFromSmiles("C1C2CC1" + "C1CC(C1)" * 9 + "C2").GetRingInfo().NumRings() <= 300,
    reason="this RDKit lists few of the ways round a necklace of rings, so there is nothing to refuse",
)


@pytest.mark.parametrize(
    "spellings",
    [
        ("CCON(=O)=O", "CCO[N+](=O)[O-]", "[O-][N+](=O)OCC", "O=[N+]([O-])OCC", "CCON(=O)O"),
        ("c1ccccc1O", "C1=CC=CC=C1O", "OC1=CC=CC=C1", "[H]Oc1c([H])cccc1"),
        ("CC(O)CC", "C[C@H](O)CC", "C[C@@]([H])(O)CC", "[13CH3]C(O[2H])CC", "[CH3:1][CH:2]([OH:3])CC"),
        ("CC=CC", "C/C=C/C", "C/C=C\\C", "[H]/C(C)=C/C", " CC=CC\n"),
        ("CS(C)=O", "C[S+](C)[O-]"),
        ("CS(C)(=O)=O", "C[S+2](C)([O-])[O-]"),
        ("COP(=O)(OC)OC", "CO[P+]([O-])(OC)OC"),
        ("c1cc[nH]c1", "C1=CNC=C1", "[H]n1cccc1"),
        ("CCO", "C1.O2.C12"),
    ],
)
def test_spellings_give_one_molecule(spellings):
    molecules = [parse_smiles(text) for text in spellings]
    assert len({(each.smiles, each.formula, each.molar_mass, each.size) for each in molecules}) == 1
    assert not any(each.obstacle for each in molecules)


def test_composition():
    pinic_acid = parse_smiles("OC(=O)CC1CC(C(=O)O)C1(C)C")
    assert pinic_acid.elements == {"C": 9, "H": 14, "O": 4}
    assert pinic_acid.molar_mass == pytest.approx(186.207, abs=1e-3)
    assert pickle.loads(pickle.dumps(pinic_acid)).smiles == pinic_acid.smiles


@pytest.mark.parametrize(
    ("smiles", "reason"),
    [
        ("CO[O]", "radical"),
        ("[CH2]CC[CH2]", "radical"),
        ("[O]CC(O[O])O[N+](=O)[O-]", "radical"),
        ("C=[O+][O-]", "Criegee"),
        ("C[CH]O[O]", "Criegee"),
        ("CC(=O)[O-]", "ion"),
        ("[NH3+]CC(=O)[O-]", "zwitterion"),
        ("[O-]C(=O)C[N+](C)(C)C", "zwitterion"),
        ("CCO.O", "mixture"),
        ("CC(=O)[O-].[Na+]", "mixture"),
        ("O", "inorganic"),
        ("O=C=O", "inorganic"),
        ("[H]", "inorganic"),
    ],
)
def test_what_no_method_treats_is_named(smiles, reason):
    assert reason in parse_smiles(smiles).obstacle


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("C1CC", "ring 1 is never closed"),
        ("CC(C", "brackets"),
        ("pinenol-x7", "'i' is not an atom"),
        ("CCO ethanol", "a space at position 4"),
        ("CCO\tx", "a space"),
        ("CCOé", "'é'"),
        ("CC\0O", "position 3"),
        ("C*", r"'\*'"),
        ("C(C)(C)(C)(C)C", "C has too many bonds"),
        ("c1ccnc1", r"\[nH\]"),
        ("cc", "aromatic"),
        ("C" * (MAX_HEAVY_ATOMS + 1), "201 heavy atoms; the limit"),
        ("C1CC1" * 31, "31 rings; the limit"),
        pytest.param("C1C2CC1" + "C1CC(C1)" * 27 + "C2", "cage", marks=WHERE_RDKIT_LISTS_EVERY_RING),
        ("C" * 10**6, "longer than the limit"),
    ],
    ids=lambda value: ascii(value[:20]),
)
def test_bad_text_is_refused_with_its_cause_and_no_log(text, cause, capfd):
    with pytest.raises(InputError, match=cause) as refusal:
        parse_smiles(text)
    assert len(str(refusal.value)) < 250
    assert capfd.readouterr().err == ""


TOKENS = [
    *"CCCONScnos()=#12./\\@:-",
    "[H]",
    "[2H]",
    "[O-]",
    "[N+]",
    "[S+]",
    "[C@H]",
    "[nH]",
    "[#0]",
    "[Fe]",
    "Cl",
]


@settings(max_examples=500)
@given(st.lists(st.sampled_from(TOKENS), max_size=10).map("".join))
@example("[H][H]")
def test_any_text_gives_a_stable_molecule_or_an_input_error(text):
    molecule = None
    with suppress(InputError):
        molecule = parse_smiles(text)
    if molecule and not molecule.obstacle:
        assert parse_smiles(molecule.smiles).formula == molecule.formula
