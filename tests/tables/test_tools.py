"""What optimisers write, recognised by its form."""

import pytest

from paretolens import ParetolensError, Study, read_table
from paretolens.tables.options import Reading
from paretolens.tables.reading import read_sheet
from paretolens.tables.roles import GUESSED, proposed


@pytest.fixture
def uses(save):
    def propose(*texts):
        files = [save(text, f"part-{i}") for i, text in enumerate(texts)]
        return {use.name: use for use in proposed(read_sheet(files, Reading()))}

    return propose


@pytest.fixture
def roles(uses):
    return lambda *texts: {name: use.role for name, use in uses(*texts).items()}


TRIALS = {
    "trials_dataframe": (
        "number,values_0,values_1,params_x,state\n"
        "0,1.5,2.5,0.1,COMPLETE\n1,0.1,0.1,0.2,PRUNED\n2,,,0.3,FAIL\n3,1.0,3.5,0.4,Complete.\n"
    ),
    "two header rows": (
        "number,values,values,params,state\n,0,1,x,\n"
        "0,1.5,2.5,0.1,COMPLETE\n1,0.1,0.1,0.2,PRUNED\n2,,,0.3,FAIL\n3,1.0,3.5,0.4,COMPLETE\n"
    ),
    "dashboard": (
        "Number,State,Objective 0,Objective 1,Param x\n"
        "0,COMPLETE,1.5,2.5,0.1\n1,PRUNED,0.1,0.1,0.2\n2,FAIL,,,0.3\n3,COMPLETE,1.0,3.5,0.4\n"
    ),
    "listed values": (
        'number,values,params_x,state\n0,"[1.5, 2.5]",0.1,COMPLETE\n1,"[0.1, 0.1]",0.2,PRUNED\n'
        '2,,0.3,FAIL\n3,"[1.0, 3.5]",0.4,COMPLETE\n'
    ),
}


@pytest.mark.parametrize("form", TRIALS)
def test_optunas_failed_and_pruned_trials_stay_off_the_front(save, roles, form):
    objectives = [name for name, role in roles(TRIALS[form]).items() if role == "objective"]
    study = Study.from_table(save(TRIALS[form]), objectives)
    assert study.nondominated()[objectives].to_numpy().tolist() == [[1.5, 2.5], [1.0, 3.5]]
    assert study.designs().reason[1] == "the trial's state is PRUNED"
    assert len(study.designs()) == 4 and len(study.problem.variables) == 1


def test_optunas_constraints_are_offered_as_a_limit(save, uses):
    text = 'value,params_x,system_attrs_constraints,state\n1,1,"[-1, 0.5]",COMPLETE\n'
    text += '2,2,"[-1, -2e-05]",COMPLETE\n'
    assert uses(text)["worst constraint"].limits == (None, 0)
    study = Study.from_table(save(text), "value", limits={"worst constraint": (None, 0)})
    assert study.nondominated().index.tolist() == [1]


def test_design_explorer(save, roles):
    text = "in:Depth [m],out:Cost [$],out:Glare,img\n1,100,4,http://127.0.0.1/a.png\n2,90,5,b.png\n"
    assert list(roles(text).values()) == ["variable", "minimize", "output", "label"]
    study = Study.from_table(save(text), ["cost", "out:glare"])
    assert [(o.title, o.unit) for o in study.problem.objectives] == [("Cost", "$"), ("Glare", "")]
    assert study.designs().img[0] == "http://127.0.0.1/a.png"


@pytest.mark.parametrize(
    ("variables", "first"),
    [
        ("0.1 0.5 0.3 \n0.2 0.1 0.9 \n0.6 0.7 0.8 \n", 0.1),
        ("0.5\n1.0\n1.5\n", 0.5),
        ("0 1 2\n2 0 1\n1 0 2\n", 0),
        ("0101\n1100\n1000\n", "0101"),
        ("[True, False]\n[False, False]\n[True, True]\n", "[True, False]"),
    ],
)
def test_jmetals_pair_is_joined_in_either_order(save, variables, first):
    pair = [save("1.5,4\n2.5,3\n3.5,1\n", "one"), save(variables, "other")]
    for table in (read_table(*pair), read_table(pair[::-1])):
        assert table.f1.tolist() == [1.5, 2.5, 3.5] and table.x1[0] == first


def test_files_of_different_lengths_are_not_joined(save):
    with pytest.raises(ParetolensError, match="one has 2 rows and other has 1"):
        read_table(save("1 2\n2 1\n", "one"), save("5 6\n", "other"))


@pytest.mark.parametrize(
    "counts",
    [
        "# Variables = 1\n# Objectives = 2\n",
        "# Number of variables: 1\n# Number of objectives: 2\n",
    ],
)
@pytest.mark.parametrize("variable", ["0.25", "0,2,1,3"])
def test_moea_framework_and_borg_sets(read, counts, variable):
    sets = f"//NFE=100\n{variable} 1.5 0.5\n{variable} 0.5 1.5\n#\n//NFE=200\n{variable} 1 0.4\n#\n"
    table = read(counts + sets)
    assert list(table) == ["x1", "f1", "f2", "run"]
    assert table.f2.tolist() == [0.5, 1.5, 0.4] and table.run.tolist() == [1, 1, 2]


def test_directions_and_limits_that_comments_state(uses):
    found = uses(
        "# NumberOfVariables=1\n# NumberOfObjectives=2\n# Objective.2.Definition=Maximize\n"
        "# Constraint.1.Definition=LessThanOrEqual(5.0)\n0.1 1.5 0.5 4\n0.3 0.5 1.5 6\n#\n"
    )
    assert (found["f1"].role, found["f2"].role) == ("objective", "maximize")
    assert found["g1"].limits == (None, 5)


@pytest.mark.parametrize(("head", "row"), [("%eval_id interface", "{} NO_ID"), ("%interface", "A")])
def test_dakota(roles, head, row):
    rows = "".join(f"{row.format(i)}   0.{i}   {i}.5   -1 \r\n" for i in (1, 2))
    found = roles(f"{head}   width   obj_fn   other \r\n{rows}")
    assert list(found.values())[-4:] == ["label", "variable", "objective", "output"]


@pytest.mark.parametrize(
    "text",
    [
        "1.5 5\n2 4\n\n\n1 4\n3 1\n",
        "# run 1\n1.5\t5\n2\t4\n# run 2\n1\t4\n3\t1\n",
        "Run 1\n1.5 5\n2 4\nRun 2\n1 4\n3 1\n",
        "a,b\n1.5,5\n2,4\na,b\n1,4\n3,1\n",
        "Run 1\na,b\n1.5,5\n2,4\n\nRun 2\na,b\n1,4\n3,1\n",
    ],
)
def test_several_runs_are_numbered_in_a_last_column(read, text):
    table = read(text)
    assert table.columns[-1] == "run"
    assert table.to_numpy().tolist() == [[1.5, 5, 1], [2, 4, 1], [1, 4, 2], [3, 1, 2]]


def test_a_row_of_groups_gives_roles_and_a_negated_name_a_flip(uses):
    found = uses(",Variables,Objectives,\nSolution,gate,Energy (Negated),spill\n1,2,-3,4\n2,3,-5,6")
    assert [use.role for use in found.values()] == ["label", "variable", "maximize", "objective"]
    assert found["Energy"].flip


def test_a_direction_from_a_name_is_only_ever_a_proposal(uses, save):
    text = "size,cost,efficiency\n1,2,3\n4,5,6\n"
    assert [(use.role, use.why) for use in uses(text).values()] == [
        ("variable", ""),
        ("minimize", GUESSED),
        ("maximize", GUESSED),
    ]
    with pytest.raises(ParetolensError, match="Name at least one column to minimize"):
        Study.from_table(save(text))


def test_a_column_that_states_a_direction_is_heeded_and_kept(save):
    text = "w,heat,heat_direction\n1,30,maximize\n2,20,maximize\n"
    assert Study.from_table(save(text)).nondominated().heat_direction.to_dict() == {0: "maximize"}
