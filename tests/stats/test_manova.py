"""Linear models: against R and statsmodels, in any units and from any kind of table."""

import pickle
import subprocess
import sys

import numpy
import pandas
import polars
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from statsmodels.multivariate.manova import MANOVA
from tables import study

import sage_mops
from sage_mops.stats import manova, manova_test

DATA = study()
# Wilks, Pillai, Hotelling-Lawley and the largest root of E^-1 H, from R 4.5.3: manova, and Manova of car 3.1.5.
FROM_R = [
    ("a*b", 1, "a", [0.4923690974761, 0.5537966457736, 0.937234204258, 0.8233557627713]),
    ("a*b", 1, "b", [0.7001767391859, 0.2998232608141, 0.4282108274015, 0.4282108274015]),
    ("a*b", 1, "a:b", [0.7336653754755, 0.2672217424678, 0.3618100505412, 0.358436626318]),
    ("a*b", 2, "a", [0.4891594796214, 0.5481366762745, 0.9680776601717, 0.881591591118]),
    ("a*b", 2, "b", [0.7001767391859, 0.2998232608141, 0.4282108274015, 0.4282108274015]),
    ("a*b", 2, "a:b", [0.7336653754755, 0.2672217424678, 0.3618100505412, 0.358436626318]),
    ("a*b", 3, "Intercept", [0.01967780799717, 0.9803221920028, 49.8186684281, 49.8186684281]),
    ("a*b", 3, "a", [0.5218205533639, 0.5345234276455, 0.8083918176613, 0.639564881327]),
    ("a*b", 3, "b", [0.7152866365795, 0.2847133634205, 0.3980409375212, 0.3980409375212]),
    ("a*b", 3, "a:b", [0.7336653754755, 0.2672217424678, 0.3618100505412, 0.358436626318]),
    ("a*x + b", 1, "a", [0.4365089625599, 0.6140606163854, 1.175053670117, 1.066419042242]),
    ("a*x + b", 1, "x", [0.739377069493, 0.260622930507, 0.352489874599, 0.352489874599]),
    ("a*x + b", 1, "b", [0.7043078441585, 0.2956921558415, 0.4198336825211, 0.4198336825211]),
    ("a*x + b", 1, "a:x", [0.6636275333727, 0.3445826062077, 0.4944977574679, 0.4680664509891]),
    ("a*x + b", 2, "a", [0.6540497446833, 0.3701081309857, 0.4919998551542, 0.3995581444769]),
    ("a*x + b", 2, "x", [0.7132111786752, 0.2867888213248, 0.4021092628659, 0.4021092628659]),
    ("a*x + b", 2, "b", [0.7523314769617, 0.2476685230383, 0.3292013302945, 0.3292013302945]),
    ("a*x + b", 2, "a:x", [0.6636275333728, 0.3445826062077, 0.4944977574679, 0.4680664509891]),
    ("a*x + b", 3, "Intercept", [0.8728787144942, 0.1271212855058, 0.1456345347813, 0.1456345347813]),
    ("a*x + b", 3, "a", [0.675426369757, 0.3331574643811, 0.4678375175353, 0.4388802722073]),
    ("a*x + b", 3, "x", [0.7196921732429, 0.2803078267571, 0.3894829444845, 0.3894829444845]),
    ("a*x + b", 3, "b", [0.7523314769617, 0.2476685230383, 0.3292013302945, 0.3292013302945]),
    ("a*x + b", 3, "a:x", [0.6636275333728, 0.3445826062077, 0.4944977574679, 0.4680664509891]),
    ("a/b", 1, "a", [0.4923690974761, 0.5537966457736, 0.937234204258, 0.8233557627713]),
    ("a/b", 1, "a:b", [0.5452207575757, 0.4788832738009, 0.7900208779427, 0.7299700638962]),
    ("a/b", 2, "a", [0.4923690974761, 0.5537966457736, 0.937234204258, 0.8233557627713]),
    ("a/b", 2, "a:b", [0.5452207575757, 0.4788832738009, 0.7900208779427, 0.7299700638962]),
    ("a/b", 3, "Intercept", [0.01967780799717, 0.9803221920028, 49.8186684281, 49.8186684281]),
    ("a/b", 3, "a", [0.5218205533639, 0.5345234276455, 0.8083918176613, 0.639564881327]),
    ("a/b", 3, "a:b", [0.5452207575757, 0.4788832738009, 0.7900208779427, 0.7299700638962]),
]
# The same with the responses as three levels of a factor within subjects.
REPEATED_FROM_R = [
    (2, "Intercept", [0.1111500200222, 0.8888499799778, 7.996849481454, 7.996849481454]),
    (2, "a", [0.6584736017277, 0.3536108435335, 0.5003115571327, 0.4604548617701]),
    (2, "b", [0.709861989819, 0.290138010181, 0.4087245328559, 0.4087245328559]),
    (2, "a:b", [0.7391678985339, 0.2608935514245, 0.3527894704639, 0.3525536653272]),
    (3, "Intercept", [0.1269570494629, 0.8730429505371, 6.876679587549, 6.876679587549]),
    (3, "a", [0.6761501989471, 0.3317832361335, 0.4672280899485, 0.4405978083033]),
    (3, "b", [0.7270210652163, 0.2729789347837, 0.3754759632755, 0.3754759632755]),
    (3, "a:b", [0.7391678985339, 0.2608935514245, 0.3527894704639, 0.3525536653272]),
]


def statistics(result):
    *others, roy = (outcome.statistic for outcome in result.values())
    return [*others, roy / (1 - roy)]


def assert_same(first, second, rel=1e-10):
    assert len(first) == len(second)
    assert first.to_frame().to_numpy(float) == pytest.approx(second.to_frame().to_numpy(float), rel=rel, abs=0)


@pytest.mark.parametrize(("terms", "typ", "term", "expected"), FROM_R)
def test_the_statistics_are_those_of_r(terms, typ, term, expected):
    assert statistics(manova(f"u + v + w ~ {terms}", DATA, typ)[term]) == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize(("typ", "term", "expected"), REPEATED_FROM_R)
def test_repeated_measures_are_those_of_r(typ, term, expected):
    table = manova("cbind(u, v, w) ~ a*b", DATA, typ, M="differences")
    assert statistics(table[term]) == pytest.approx(expected, rel=1e-11)


def test_mauchlys_test_of_the_residuals_is_that_of_r():
    assert manova("u + v + w ~ a*b", DATA).sphericity().statistic == pytest.approx(0.256915128181629, rel=1e-12)
    within = manova("u + v + w ~ a*b", DATA, M=[[1, 0], [-1, 5], [0, -5]]).sphericity()
    assert [within.statistic, within.effect_size] == pytest.approx([0.463071103264581, 0.6506481868639], rel=1e-12)
    # With two contrasts and n degrees of freedom, W is a beta variable of shapes (n - 1)/2 and 1.
    assert within.pvalue == pytest.approx(within.statistic**17, rel=1e-12)


def test_a_general_hypothesis_is_that_of_r():
    table, M, C = manova("u + v + w ~ a + x", DATA), [[1, 0], [-1, 1], [0, 2]], [[0, 0.1], [0.05, 0]]
    expected = [0.8565369505194, 0.1441964683903, 0.1666356956163, 0.1613281233219]
    named = [{"a[T.y]": 1, "a[T.z]": -1}, {"x": 1}]
    for L in [[0, 1, -1, 0], [0, 0, 0, 1]], named, pandas.DataFrame(named).fillna(0):
        assert statistics(table.test(L, M, C)) == pytest.approx(expected, rel=1e-11)
    assert statistics(table.test(["a[T.y]", "a[T.z]"])) == pytest.approx(statistics(table["a"]), rel=1e-12)


@pytest.mark.parametrize(
    "terms",
    ["a*b", "b + a*x", "0 + a + x", "0 + a + b", "0 + a*b", "a*center(x)", "a + a:x", "x:b", "a:b", "x + I(x**2)", "1"],
)
def test_the_model_is_that_of_statsmodels(terms):
    model, table = MANOVA.from_formula(f"u + v + w ~ {terms}", DATA), manova(f"u + v + w ~ {terms}", DATA)
    expected = numpy.linalg.lstsq(model.exog, model.endog, rcond=None)[0]
    assert manova(model).coefficients.to_numpy() == pytest.approx(expected, rel=1e-8)
    assert numpy.sort(table.coefficients.to_numpy(), axis=0) == pytest.approx(numpy.sort(expected, axis=0), rel=1e-8)
    for typ in 2, 3:
        own, read = manova(f"u + v + w ~ {terms}", DATA, typ), manova(model, typ=typ)
        for term in own:
            assert statistics(read[term]) == pytest.approx(statistics(own[term]), rel=1e-9)


def test_type_three_is_statsmodels_with_sums_to_zero():
    frame = DATA.assign(u=DATA.u.mask(DATA.index == 7))
    expected = MANOVA.from_formula("u + v ~ C(a, Sum)*C(b, Sum)", frame).mv_test().results["C(a, Sum)"]["stat"]["Value"]
    for table in (
        manova("u + v ~ a*b", frame, "III", nan_policy="omit"),
        manova(MANOVA.from_formula("u + v ~ a*b", frame), typ=3),
    ):
        assert table.rows == 40 and statistics(table["a"]) == pytest.approx(list(expected), rel=1e-10)


def test_a_statsmodels_model_without_a_formula():
    exog = DATA[["x"]].assign(const=1.0, d=DATA.b == "q").astype(float)
    table = manova(MANOVA(DATA[["u", "v"]], exog), typ=3)
    assert statistics(table["d"]) == pytest.approx(statistics(manova("u + v ~ x + b", DATA)["b"]), rel=1e-11)
    assert list(table.coefficients.index) == ["x", "const", "d"]


def test_the_pvalues_are_those_of_the_sums_of_squares():
    Y = DATA[["u", "v", "w"]]
    means = Y.groupby(DATA.a).transform("mean")
    H, E = ((Z.T @ Z).to_numpy() for Z in (means - Y.mean(), Y - means))
    result = manova("u + v + w ~ a", DATA)["a"]
    assert_same(result, manova_test(H, E, 2, 38))
    assert result.ensemble == sage_mops.Manova(3, 2, 38)
    anova = stats.f_oneway(*(group for _, group in DATA.u.groupby(DATA.a)))
    assert [z.pvalue for z in manova("u ~ a", DATA)["a"].values()] == pytest.approx([anova.pvalue] * 4, rel=1e-11)


@pytest.mark.parametrize("is_complex", [False, True])
def test_the_tests_have_their_level(is_complex):
    random, pvalues = numpy.random.default_rng(1), []
    for _ in range(150):
        noise = random.normal(size=(14, 2)) + (1j * random.normal(size=(14, 2)) if is_complex else 0)
        table = {"u": noise[:, 0] + 5 * (DATA.b[:14] == "p"), "v": noise @ [3, 1], "a": DATA.a[:14], "b": DATA.b[:14]}
        pvalues.append([z.pvalue for z in manova("u + v ~ a + b", table)["a"].values()])
    assert all(stats.kstest(column, "uniform").pvalue > 1e-3 for column in zip(*pvalues))


@settings(max_examples=15)
@given(
    st.lists(st.sampled_from([1, -3, 2.0**-400, 2.0**300]), min_size=3, max_size=3),
    st.lists(st.sampled_from([0, 7, -(2**40)]), min_size=3, max_size=3),
    st.sampled_from([1, 2]),
    st.integers(0, 9),
)
def test_units_origins_and_orders_do_not_matter(units, origins, typ, seed):
    # Integers, so that moving the origin rounds nothing.
    frame = DATA.assign(**{name: (DATA[name] * 1000).round() for name in "uvx"})
    moved = frame.assign(**{name: (frame[name] + origin) * unit for name, unit, origin in zip("uvx", units, origins)})
    moved = moved.assign(a=pandas.Categorical(moved.a, ["z", "unused", "x", "y"])).sample(frac=1, random_state=seed)
    assert_same(manova("u + v ~ a*x + b", moved, typ), manova("u + v ~ a*x + b", frame, typ))


def test_many_rows_agree_with_least_squares():
    random = numpy.random.default_rng(2)
    x, Y = random.normal(size=30_000), random.normal(size=(30_000, 3))
    X = numpy.column_stack([numpy.ones(len(x)), x])
    table = manova("x0 + x1 + x2 ~ x3", numpy.column_stack([Y, x]))
    assert table.coefficients.to_numpy() == pytest.approx(numpy.linalg.lstsq(X, Y, rcond=None)[0], rel=1e-9)


@pytest.mark.parametrize(
    "convert",
    [
        lambda frame: frame.to_dict("list"),
        lambda frame: frame.to_dict("records"),
        lambda frame: {name: column.to_numpy() for name, column in frame.items()},
        lambda frame: frame.to_records(),
        lambda frame: list(frame.itertuples()),
        lambda frame: frame.astype({"u": "Sparse[float]"}),
        lambda frame: frame.astype(object),
        lambda frame: frame.convert_dtypes(),
        lambda frame: frame.assign(a=frame.a.astype("category"), b=frame.b == "q"),
        lambda frame: polars.DataFrame(frame.to_dict("list")),
        lambda frame: polars.DataFrame(frame.to_dict("list")).cast({"a": polars.Categorical}).lazy(),
        lambda frame: polars.DataFrame(frame.to_dict("list")).cast({"a": polars.Enum(list("zwxy"))}),
        lambda frame: polars.DataFrame(frame.assign(b=frame.b == "q").to_dict("list")),
    ],
)
def test_any_kind_of_table(convert):
    assert_same(manova("u + v ~ a*b + x", convert(DATA)), manova("u + v ~ a*b + x", DATA))


def test_names_and_functions_in_a_formula():
    frame = DATA.rename(columns={"u": "dry mass", "v": "Leaf.Area", "b": "class"})
    frame = frame.assign(**{"soil (1-3)": DATA.a.map({"x": 1, "y": 2, "z": 3})}).drop(columns="a")
    table = manova("`dry mass` + log(Leaf.Area) ~ C(`soil (1-3)`)*class + I(x^2/2)", frame)
    assert_same(table, manova("u + v ~ a*b + x", DATA.assign(v=numpy.log(DATA.v), x=DATA.x**2)))
    assert table["class : soil (1-3)"] is table["C(`soil (1-3)`):class"]
    assert_same(manova("cbind(u, v) ~ .", DATA), manova("u + v ~ w + a + b + x", DATA))


@pytest.mark.parametrize("name", ["yield", "x.1", "µg", "m^2", "a ~ b", "_0", "v1", "log", "2020", "f(x", "it's"])
def test_any_name_can_be_in_a_function(name):
    frame, expected = DATA.rename(columns={"x": name}), manova("u + v ~ log(x)", DATA)
    for text in f"`{name}`", f'Q("{name}")', *[name] * name.replace(".", "").isidentifier():
        assert_same(manova(f"u + v ~ log({text})", frame), expected)
    assert_same(manova(f"cbind(`{name}`, d=u - v) ~ as.factor(a)", frame), manova("x + I(u - v) ~ a", DATA))


def test_a_centred_covariate_moves_type_three():
    moved = DATA.assign(x=(DATA.x - DATA.x.mean()) / DATA.x.std())
    table, expected = manova("u + v ~ a*scale(x)", DATA, 3), manova("u + v ~ a*x", moved, 3)
    assert_same(table, expected)
    assert table.coefficients.to_numpy() == pytest.approx(expected.coefficients.to_numpy(), rel=1e-10)


def test_labels_give_the_order_of_a_hypothesis():
    table, weights = manova("u + v + w ~ a", DATA), {"a[T.y]": 1, "a[T.z]": -1, "Intercept": 0}
    for L in pandas.Series(weights), polars.DataFrame([weights]):
        assert table.test(L) == table.test([0, 1, -1])
    target = pandas.Series({"w": 3, "u": 1, "v": 2})
    for C in target, target.to_frame().T:
        assert table.test("Intercept", C=C) == table.test("Intercept", C=[1, 2, 3])
    assert table.test("Intercept", M=target) == table.test("Intercept", M=[1, 2, 3])
    assert manova("u + v + w ~ a", DATA, M=target.to_frame()) == manova("u + v + w ~ a", DATA, M=[1, 2, 3])
    with pytest.raises(ValueError, match="M is labelled 'w', 'u', 'z'"):
        table.test("Intercept", M=target.rename({"v": "z"}))


def test_columns_in_different_orders_are_refused():
    with pytest.raises(ValueError, match="different orders"):
        manova("u + v ~ a", {**DATA, "u": DATA.u.sort_values()})


def test_a_statsmodels_model_is_recoded_only_from_its_own_table():
    frame = DATA.copy()
    model = MANOVA.from_formula("u + v ~ C(a, Sum)*C(b, Treatment('q'))", frame)
    assert_same(manova(model, typ=3), manova("u + v ~ a*b", DATA, 3))
    frame["a"] = numpy.roll(DATA.a, 5)
    with pytest.raises(ValueError, match="has changed"):
        manova(model, typ=3)


@pytest.mark.parametrize(
    "text", ["open({path!r}, 'w')", "{{open({path!r}, 'w')}}", "log(open({path!r}, 'w'))", "I(x.tofile({path!r}))"]
)
def test_a_formula_is_never_run(text, tmp_path):
    with pytest.raises(ValueError, match="never run as code"):
        manova("u + v ~ " + text.format(path=str(tmp_path / "made")), DATA)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("formula", "change", "message"),
    [
        ("u + v ~ a", {"v": DATA.v.mask(DATA.index == 3)}, "column 'v' has missing values, in 1 of 41 rows"),
        ("u + v ~ a", {"a": DATA.a.mask(DATA.index == 3)}, "column 'a' has missing values"),
        ("u + v ~ x", {"x": DATA.x.mask(DATA.index == 3, numpy.inf)}, "column 'x' has an infinite value"),
        ("u + v ~ a*b", {"b": DATA.b.mask(DATA.a == "z", "q")}, "empty cell: no row has a = 'z' and b = 'p'"),
        ("u + v ~ a", {"a": "x"}, "factor 'a' is constant"),
        ("u + v ~ a + x", {"x": 0.1}, "term 'x' is constant"),
        ("u + v ~ a", {"v": 0.1}, "response 'v' is constant"),
        ("u + v ~ x + w", {"w": DATA.x / 3 + 1e6}, "term 'w' is collinear with 'x'"),
        ("u + v ~ a + b", {"b": DATA.a}, "term 'b' is collinear with 'a'"),
        ("u + v + w ~ a", {"w": DATA.u - DATA.v / 7}, "response 'w' is collinear with 'u', 'v'"),
        ("u + v + w ~ a", {"w": (DATA.u - DATA.v / 7).astype("float32")}, "response 'w' is collinear with 'u', 'v'"),
        ("u + v ~ a", {"v": DATA.a == "x"}, "response 'v' is collinear with 'a'"),
        ("u + v ~ id", {"id": DATA.index.astype(str)}, "too few rows, 41, for the 41 levels of 'id'"),
        ("u + v ~ C(id)", {"id": DATA.index % 40}, "too few rows: 40 coefficients and 2 responses need 42"),
        ("u + vv ~ a", {}, "no column 'vv'; did you mean `v`"),
        ("u + a ~ b", {}, "column 'a' holds labels such as 'x'"),
        ("u + v ~ log(x - 12)", {}, "no finite value at position"),
        ("u + v ~ day", {"day": pandas.date_range("2020", periods=41)}, "dates or times"),
        ("u - v ~ a", {}, r"Write a difference as I\(u - v\)"),
        ("u + u ~ a", {}, "listed twice"),
        ("u + v ~ a + u", {}, "'u' is on both sides"),
        ("u + v ~ C(a, Sum)", {}, "each type of test sets its own coding"),
        ("u + v ~ C(id)", {"id": 10**17 + DATA.index % 3}, "too large to tell apart"),
        ("u + v ~ a/b", {"b": DATA.a + DATA.b}, "nested in another"),
        ("cbind() ~ a", {}, "cannot hold"),
        ("u + v ~ log(x", {}, "bracket is not closed"),
        ("u + v ~ a | b", {}, "no operator"),
        ("u + v ~ 0", {}, "no terms"),
        ("u + v", {}, "must have responses, then ~"),
        ("u + v ~ a +* b", {}, "cannot be read"),
    ],
)
def test_an_error_names_its_cause(formula, change, message):
    with pytest.raises((ValueError, TypeError), match=message):
        manova(formula, DATA.assign(**change))


def test_a_table_prints_and_is_saved():
    table = manova("u + v + w ~ a*b", DATA, 3, M="differences")
    again = pickle.loads(pickle.dumps(table))
    assert again == table and repr(again) == repr(table) and again.test("b[T.q]") == table.test("b[T.q]")
    assert again.coefficients.equals(table.coefficients)
    for text in repr(table), table._repr_html_(), table._latex_():
        assert "a:b" in text and "0.739168" in text
    assert table.to_frame().loc[("a", "pillai"), "effect_size"] == table["a"].pillai.statistic / 2


def test_the_tests_start_none_of_sages_mathematics():
    script = """
import sys
from sage_mops import stats
assert "pandas" not in sys.modules
table = {"u": [1, 2, 4, 5, 7, 7, 9, 3], "v": [3, 1, 2, 6, 4, 7, 5, 9], "w": [2, 7, 1, 8, 2, 8, 1, 9]}
result = stats.manova("u + v ~ a", {**table, "a": list("xxxyyyzz")})
for test in stats.sphericity, stats.largest_eigenvalue_test:
    repr(test(table))
assert not {"sage.all", "sage.all__sagemath_combinat", "sage.symbolic.ring", "sage_mops.algebra"} & set(sys.modules)
assert result["a"].ensemble.trace_moment(1) * 7 == 4
"""
    subprocess.run([sys.executable, "-c", script], check=True)
