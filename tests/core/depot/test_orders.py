import numpy as np
import pytest

from core.depot.handing_on import with_part_lives
from core.depot.orders.log import FAILURE, PLANNED, date_text
from core.depot.orders.roles import ORDERS
from core.depot.orders.weibull_fits import fit_parts
from core.depot.settings import DepotSettings, OrderSettings
from core.depot.source import depot_kind, guess_roles, order_reading, parts_list
from core.depot.study import demand_outlook, one_part, what_hurts, what_to_buy
from core.errors import InputError
from core.examples import EXAMPLES
from core.fleet.study import fleet_study
from core.project.project import Project
from core.records.source import life_data, life_inputs
from tests.core.depot.logs import codes, cured, project_of, table

SWAPS = """Date,Vehicle,Component,Reason,Odometer (km)
    2020-01-01,A,Pump,planned,1000
    2020-01-11,A,Pump,failure,1500
    2020-01-16,A,Pump,repair,1600
    2020-01-31,A,Pump,planned,2500
    2020-01-21,B,Pump,failure,200
    2020-02-10,B,Belt,failure,600"""


def weekly(asset, first, weeks, part="Seal"):
    return "".join(f"\n{np.datetime64(first) + 7 * week},{asset},{part}" for week in range(weeks))


def counts(project):
    orders = order_reading(project).orders
    return dict(zip(orders.parts, orders.events.tolist(), strict=True))


def lives(project):
    table = one_part(project.changing(DepotSettings, part="pump")).tables[-1]
    return list(zip(table.columns[0], table.columns[3], table.columns[4], strict=True))


@pytest.mark.parametrize(
    "headings",
    [
        "Date,Asset,Part,Type,Qty,Cost",
        "Posting Date,Equipment No.,Material Number,Order Type,Quantity,Total actual costs",
        "wo_date,tail_number,P/N,removal_reason,qty_issued,cost_usd",
        "Datum,Maschine,Ersatzteil,Auftragsart,Menge,Kosten",
        "Completed,Bus,Component replaced,Why,Units used,Spend",
    ],
)
def test_other_headings_are_recognised(headings):
    rows = "\n2020-01-05,7,A-1,Breakdown,1,20\n2020-02-05,8,B-2,Scheduled,2,30"
    rows += "\n2020-03-05,7,A-1,Breakdown,1,9"
    read = table(headings + rows)
    roles = guess_roles(read, ORDERS)
    assert [roles.of(name) for name in read.names] == [
        "date",
        "asset",
        "part",
        "kind",
        "quantity",
        "cost",
    ]
    assert depot_kind(read) == "orders"


def test_kinds_of_table_are_told_apart():
    assert depot_kind(table("engine,days,event\nA,5,repair\nA,9,end\nB,7,end")) == "repairs"
    assert (
        depot_kind(table("Truck,Repair date,Odometer\nA,2020-01-01,5\nA,2020-02-01,9")) == "repairs"
    )
    assert depot_kind(table("part,demand per day,lead time (days),price\nA,1,2,3")) == "parts"
    lives = "Serial,Part,Installed,Removed\n1,X,2020-01-01,\n2,X,2020-01-01,"
    lives += "\n3,Y,2020-01-01,2021-01-01"
    assert depot_kind(table(lives)) is None
    for key in EXAMPLES.keys() - {"depot"}:
        assert not any(map(depot_kind, EXAMPLES[key].added_to(Project()).tables.values())), key


@pytest.mark.parametrize(
    ("heading", "failed", "planned"),
    [("Failed", 1, 0), ("Planned?", "No", "Yes"), ("Note", "failure", "maintenance")],
)
def test_other_ways_to_mark_planned_work(heading, failed, planned):
    log = f"ID,Date,Part,{heading}\n1,2020-01-01,X,{failed}\n2,2020-02-01,X,{planned}"
    orders = order_reading(project_of(log)).orders
    assert (list(orders.rows.kind), len(orders.assets)) == ([FAILURE, PLANNED], 1)


def test_costs_are_summed_but_a_total_is_not_counted_twice():
    rows = "\n2020-01-01,A,X,10,5,15\n2020-02-01,A,X,1,2,3"
    for headings, total in (
        ("Labour cost,Parts cost,Cost", 18),
        ("Labour cost,Parts cost,Estimated cost", 18),
    ):
        assert what_hurts(project_of(f"Date,Asset,Part,{headings}{rows}")).whole == total


def test_broken_rows_are_listed_and_cost_only_what_they_must():
    project = project_of("""Date,Asset,Part,Qty,Cost
        2020-01-01,A,Seal,1,10\nsoon,A,Seal,1,10\n2020-01-03,,Seal,1,10
        2020-01-04,A,Seal,-2,10\n2020-01-05,A,Seal,1,ask Bob\n2020-01-06,A,,1,10\n,A,Seal,1,10""")
    hurts = what_hurts(project)
    assert list(hurts.tables[-1].columns[0]) == [2, 3, 4, 5, 7]
    assert (counts(project), hurts.whole) == ({"Seal": 3}, 30)
    assert hurts.reading.orders.consuming.sum() == 2
    assert {"broken-rows", "no-part-named"} <= codes(hurts.reading.problems)


def test_lives_run_between_replacements_on_the_meter():
    project = project_of(SWAPS, as_of="2020-02-10")
    right = [
        ("A", 500, "Failed"),
        ("A", 1000, "Planned removal"),
        ("A", 500, "Running"),
        ("B", 400, "Running"),
    ]
    assert lives(project) == right
    assert order_reading(project).orders.consuming.sum() == 5


def test_a_known_start_gives_the_first_life_and_retirement_ends_the_last():
    dated = "\n".join(line.rpartition(",")[0] for line in SWAPS.splitlines())
    assets = "Vehicle,Commissioned,Disposed\nA,2015-01-01,2020-02-05\nB,2020-01-06,\nC,2020-01-31,"
    assert lives(project_of(dated, assets, as_of="2020-02-10"))[2:] == [
        ("A", 5, "Retired"),
        ("B", 15, "Failed"),
        ("B", 20, "Running"),
        ("C", 10, "Running"),
    ]


def test_positions_have_their_own_lives():
    log = "Date,Asset,Part,Position\n2020-01-01,A,Pump,L\n2020-01-05,A,Pump,R\n2020-01-11,A,Pump,L"
    found = lives(project_of(log, work="replacements"))
    assert found == [("A L", 10, "Failed"), ("A L", 1, "Running"), ("A R", 7, "Running")]


def test_all_parts_at_once_have_the_fits_that_each_has_alone():
    for project in (EXAMPLES["depot"].added_to(Project()), project_of(SWAPS)):
        orders = order_reading(project).orders
        fits = fit_parts(orders)
        for at, name in list(enumerate(orders.parts))[:60]:
            fit = one_part(project.changing(DepotSettings, part=name)).fit
            error = fit.maximum.covariance[-1, -1] ** 0.5 if fit and fit.maximum else np.nan
            alone = (
                (fit.units, fit.failures, fit.shape, fit.scale) if fit else (0, 0, np.nan, np.nan)
            )
            ours = [
                v[at] for v in (fits.lives, fits.ended, fits.shape, fits.scale, fits.shape_error)
            ]
            assert ours == pytest.approx([*alone, error], rel=1e-6, nan_ok=True)


def test_only_parts_still_fitted_reach_the_fleet():
    project = EXAMPLES["depot"].added_to(Project()).changing(DepotSettings, part="Oil filter")
    assert life_data(with_part_lives(project)).failures == 0
    part = one_part(project := project.changing(DepotSettings, part="Clutch pack"))
    sent = with_part_lives(project)
    assert sorted(life_data(sent).lower) == sorted(part.records.lower)
    assert fleet_study(sent).fleet.units == 60
    assert (
        fleet_study(
            with_part_lives(project_of(SWAPS).changing(DepotSettings, part="Pump"))
        ).fleet.units
        == 2
    )


def test_lives_that_were_sent_follow_the_log_and_stay_with_their_part():
    sent = with_part_lives(
        project_of(SWAPS, as_of="2020-02-10").changing(DepotSettings, part="Pump")
    )
    assert sorted(life_data(sent).lower) == [400, 500, 500, 1000]
    assert sorted(life_data(sent.changing(DepotSettings, part="Belt")).lower) == [
        400,
        500,
        500,
        1000,
    ]
    relabelled = sent.changing(OrderSettings, kinds=(("planned", "failure"),))
    assert (life_data(sent).failures, life_data(relabelled).failures) == (1, 2)
    assert life_inputs(relabelled) != life_inputs(sent)
    log = project_of(SWAPS.replace("failure,1500", "failure,1400")).tables["depot.orders"]
    assert {400, 1100} <= set(life_data(sent.with_table("depot.orders", log)).lower)
    with pytest.raises(InputError, match="no part “Pump”") as refusal:
        life_data(sent.changing(OrderSettings, merges=(("Pump", "Belt"),)))
    assert refusal.value.problem.cures


def test_a_meter_that_does_not_rise_is_not_used():
    rows = "".join(
        f"\n2020-01-{day + 10},A,Pump,{hours}" for day, hours in enumerate([50, 9, 70, 3, 40, 8])
    )
    reading = order_reading(project_of(f"Date,Asset,Part,Meter{rows}"))
    assert reading.orders.meter_unit is None
    assert "not-a-meter" in codes(reading.problems)
    rows = "".join(f"\n2020-01-{day + 10},A,Pump,{900 if day == 4 else day}" for day in range(12))
    assert [
        problem.row for problem in order_reading(project_of(f"Date,Asset,Part,Meter{rows}")).broken
    ] == [4]


def test_a_silent_asset_is_taken_as_retired_until_the_user_says_otherwise():
    log = "Date,Asset,Part" + weekly("A", "2020-01-01", 150) + weekly("B", "2020-01-01", 50)
    project = project_of(log + weekly("C", "2022-01-01", 46))
    reading = order_reading(project)
    assets = reading.orders.assets
    assert (date_text(assets.end[1]), date_text(assets.start[2])) == ("2020-12-16", "2021-12-25")
    assert demand_outlook(project).demand.mean[0] == pytest.approx(2 * 52, rel=0.04)
    project = cured(project, reading.problems, "seems-retired")
    assert np.isinf(order_reading(project).orders.assets.end).all()


def test_the_asset_list_sets_the_usage_to_come():
    log = "Date,Asset,Part" + weekly("A", "2020-01-01", 100) + weekly("B", "2020-01-01", 100)

    def expected(rows):
        assets = f"Asset,In service,Retired,Hours a year,Planned hours a year\n{rows}"
        return demand_outlook(project_of(log, assets)).demand.mean[0]

    both = expected("A,,,100,\nB,,,100,")
    assert expected("A,,,100,300\nB,,,100,") == pytest.approx(2 * both)
    assert expected("A,,2022-05-25,100,\nB,,,100,") == pytest.approx(both * (1 + 181 / 365) / 2)
    assert expected("A,,,100,\nB,,,100,\nC,2022-05-25,,,") == pytest.approx(
        both * (2 + 184 / 365) / 2
    )


def test_a_stray_date_does_not_age_the_log():
    project = project_of(
        "Date,Asset,Part" + weekly("A", "2020-01-01", 60) + "\n2062-01-01,A,Seal\n1900-01-01,A,Seal"
    )
    reading = order_reading(project)
    assert ([p.row for p in reading.broken], counts(project)) == ([61, 60], {"Seal": 60})
    assert counts(cured(project, reading.problems, "stray-date")) == {"Seal": 61}


def test_a_forecast_from_long_after_the_log_is_questioned():
    project = project_of("Date,Asset,Part" + weekly("A", "2020-01-01", 60), as_of="2024-01-01")
    project = cured(project, order_reading(project).problems, "log-out-of-date")
    assert date_text(order_reading(project).orders.as_of) == "2021-02-18"


def test_spellings_are_merged_only_when_asked_and_their_stock_with_them():
    names = ["Fuel pump", "FUEL PUMP", "Pump, fuel", "fuel pumps", "12-34", "34-12"]
    log = "Date;Asset;Part" + "".join(
        f"\n2020-01-1{day};A;{name}" for day, name in enumerate(names)
    )
    project = project_of(log, parts="Part;Price;On hand\nfuel pump;5;1\nPump, fuel;6;2")
    assert len(counts(project)) == 5
    project = cured(project, order_reading(project).problems, "spellings-alike")
    assert counts(project) == {"Fuel pump": 4, "12-34": 1, "34-12": 1}
    assert list(what_to_buy(project)[0].plan.options.choices.held) == [3]


def test_keywords_name_the_parts_of_free_text():
    texts = (
        "Replace mech seal on pump",
        "SEALS leaking",
        "pump noisy",
        "new pump",
        "sealant",
        "fan belt",
    )
    log = "Date,Description" + "".join(f"\n2020-01-1{day},{text}" for day, text in enumerate(texts))
    assert counts(project_of(log)) == {"Seal": 2, "Pump": 2}
    keywords = ("Rotating", "pump, fan belt"), ("Seal", "")
    assert counts(project_of(log, keywords=keywords)) == {"Rotating": 4, "Seal": 1}


def test_planned_work_uses_parts_but_is_no_repair():
    log = (
        "Date,Asset,Part,Order type\n2020-01-01,A,X,PM01\n2020-02-01,A,X,PM02\n2020-03-01,A,X,PM01"
    )
    assert "kinds-assumed" in codes(order_reading(project_of(log)).problems)
    project = project_of(log, kinds=(("pm02", "planned"),))
    assert one_part(project).study.whole.history.events == 2
    assert order_reading(project).orders.consuming.sum() == 3


@pytest.mark.parametrize("work", ["repairs", "replacements"])
@pytest.mark.parametrize(
    "log",
    [
        "Date,Asset,Part\n2020-01-01,A,X",
        "Date,Cost\n2020-01-01,0\n2020-01-01,0",
        "Date,Asset,Part,Qty,Cost\n2020-01-01,A,X,0,-5\n2020-05-01,B,Y,0,",
        "Date,Asset,Part,Type\n1950-01-01,A,X,planned\n2020-05-01,A,X,planned",
    ],
)
def test_tiny_logs_give_whole_sentences(log, work):
    project = project_of(log, parts="Part,Price\nX,5", work=work)
    result, rest = what_to_buy(project)
    said = [what_hurts(project).sentence, one_part(project).sentence, (result or rest).sentence]
    for sentence in [*said, demand_outlook(project).sentence(0)]:
        assert sentence.endswith(".")
        assert not {"–", "∞"} & set(sentence)
        assert "nan" not in sentence


@pytest.mark.parametrize(
    ("log", "settings", "cause"),
    [
        ("Asset,Part\nA,X", {}, "Which column holds the date"),
        (SWAPS, {"as_of": "2019-01-01"}, "No order is within"),
        (SWAPS, {"as_of": "soon"}, "not a date"),
    ],
)
def test_refusals_name_their_cause(log, settings, cause):
    with pytest.raises(InputError, match=cause):
        order_reading(project_of(log, **settings))


def test_money_that_is_left_unread_is_offered():
    project = project_of("Date,Asset,Part,Line value (€)\n2020-01-01,A,Seal,5\n2020-03-01,A,Seal,7")
    project = cured(project, order_reading(project).problems, "role-in-doubt")
    assert order_reading(project).orders.rows.cost.sum() == 12
    listed = project_of(SWAPS, parts="Part,Price\nPump,ask\nBelt,USD 9")
    assert "role-in-doubt" in codes(parts_list(listed)[1])
