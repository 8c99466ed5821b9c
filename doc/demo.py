"""The tables and worked examples of Dumitriu, Edelman and Shuman's MOPS paper, computed live."""

from time import perf_counter

from sage_mops import MOPS, HermiteEnsemble
from sage_mops.classic import ghypergeom, par

A = MOPS()
alpha, n, gamma, g1, g2 = A.base_ring().gens()
m, p, C, J = A.m(), A.p(), A.C(), A.J()
H, L, Jac = A.hermite(), A.laguerre(), A.jacobi()


def heading(text: str) -> None:
    print(f"\n{text}\n{'-' * len(text)}")


def table(title: str, source, target, degree: int) -> None:
    heading(title)
    for size in range(1, degree + 1):
        for shape in par(size):
            print(f"{source[shape]} = {target(source[shape]).factored()}")


def worked_example() -> None:
    heading("The worked example, in three variables")
    B = MOPS(n=3)
    z = B.J()[2, 1] * B.C()[1, 1, 1]
    print(f"z = J[2, 1]*C[1, 1, 1] = {B.m()(z).factored()}\n  = {B.C()(z).factored()}")
    print(f"Hermite expectation of z = {B.factored(B.hermite().expectation()(z))}")


def applications() -> None:
    heading("Moments of the determinant, and their duality")
    print(f"E[det^2], n = 5:            {A.factored(HermiteEnsemble(5, alpha=alpha).determinant_moment(2))}")
    print(f"E[det^5], n = 2, 1/alpha:   {A.factored(HermiteEnsemble(2, alpha=1 / alpha).determinant_moment(5))}")
    heading("Moments of traces")
    print(f"Hermite,  E[tr X^6] = {A.factored(H.expectation()(m[6]))}")
    print(f"Laguerre, E[tr X^2] = {A.factored(L.expectation()(m[2]))}")
    print(f"Jacobi,   E[tr X]   = {A.factored(Jac.expectation()(m[1]))}")
    heading("Smallest eigenvalue of a complex 3 x 6 Wishart matrix: the density is c x^9 exp(-3x/2) times")
    print(ghypergeom(1, [-3, 4], [], ["-2/x", "-2/x"]))
    heading("The conjecture: m[k] has the coefficients (product of contents)/(k - 1)!")
    print(f"m[4] = {C(m[4]).factored()}")


def beyond_the_paper() -> None:
    heading("Larger jobs, with alpha and n symbolic")
    jobs = {
        "J[29, 1] in monomials (the paper: 30 minutes in 2004)": lambda: m(J[29, 1]),
        "H[7, 5, 4, 3, 2, 2, 1, 1] in C (the paper ran out of memory)": lambda: C(H[7, 5, 4, 3, 2, 2, 1, 1]),
        "E[tr H^60] (the paper stops at the 12th power)": lambda: H.expectation()(p[60]).numerator().monomials(),
    }
    for label, job in jobs.items():
        start = perf_counter()
        print(f"{label}: {len(job())} terms in {perf_counter() - start:.2f} s")


if __name__ == "__main__":
    print(f"{A}\nThe paper's misprints are corrected here; doc/paper.rst lists them.")
    table("Jack polynomials in monomials", J, m, 4)
    table("Hermite polynomials in Jack polynomials", H, C, 3)
    table("Laguerre polynomials in Jack polynomials", L, C, 2)
    table("Jacobi polynomials in Jack polynomials", Jac, C, 2)
    worked_example()
    applications()
    beyond_the_paper()
