"""The steps from the stresses to FL by each method, as a checker reads them and as Excel computes them.

A step is named as its column of `liquefaction_depths`. In Excel's formulas, {name} is a cell of the same test or a
condition of the scenario. A test has LibreOffice recalculate them, and compares with transforms/liquefaction/methods/.
"""

from typing import NamedTuple

# Each pass at least halves the error, and nests three functions of the 64 that Excel allows.
_PASSES = 20


class Step(NamedTuple):
    name: str
    symbol: str
    shown: str
    excel: str
    decimals: int = 3


_GRAVEL, _GRAVEL_SHOWN = "1-0.36*LOG10({d50_mm}/2)", "1 − 0.36 log10(D50 / 2)"
_RL_SHOWN = "0.0882 √(Na / 1.7) + 1.6 × 10^−6 (Na − 14)^4.5  (Na ≥ 14)"
_RL = "0.0882*SQRT({na}/1.7)+0.0000016*MAX({na}-14,0)^4.5"
_JRA_N1 = Step("n1", "N1", "170 N / (σ′v + 70)", "170*{n_value}/({effective_stress_kpa}+70)", 2)
_JRA_RL = Step("rl", "RL", f"0.0882 √(Na / 1.7)  (Na < 14);   {_RL_SHOWN}", _RL)
_JRA_GRAVEL = Step("c1", "c1", f"{_GRAVEL_SHOWN}  (D50 ≥ 2 mm)", f'IF(N({{d50_mm}})>=2,{_GRAVEL},"")')
_RD = Step("rd", "rd", "1 − 0.015 z", "1-0.015*{depth_m}")
_L = "{rd}*{pga_gal}/980*{total_stress_kpa}/{effective_stress_kpa}"
_L_WITH_RN = Step("stress_ratio", "L", "rn · rd · (PGA / 980) · σv / σ′v", "{rn}*" + _L)
_JRA_REST = (
    Step(
        "cw",
        "cw",
        "I: 1;   II: 1  (RL ≤ 0.1);   3.3 RL + 0.67  (0.1 < RL ≤ 0.4);   2  (RL > 0.4)",
        'IF({motion_type}="I",1,IF({rl}<=0.1,1,IF({rl}<=0.4,3.3*{rl}+0.67,2)))',
    ),
    Step("resistance_ratio", "R", "cw · RL", "{cw}*{rl}"),
    _RD,
    Step("stress_ratio", "L", "rd · (PGA / 980) · σv / σ′v", _L),
)
_NA_BY_INCREMENT = Step("na", "Na", "N1 + ΔN", "{n1}+{delta_n}", 2)

_JRA2012 = (
    _JRA_N1,
    Step(
        "c1",
        "c1",
        f"1  (Fc < 10);   (Fc + 40) / 50  (10 ≤ Fc < 60);   Fc / 20 − 1  (Fc ≥ 60);   {_JRA_GRAVEL.shown}",
        "IF(N({d50_mm})>=2,"
        + _GRAVEL
        + ",IF({fines_pct}<10,1,IF({fines_pct}<60,({fines_pct}+40)/50,{fines_pct}/20-1)))",
    ),
    Step(
        "c2",
        "c2",
        "0  (Fc < 10);   (Fc − 10) / 18  (Fc ≥ 10);   0  (D50 ≥ 2 mm)",
        "IF(OR(N({d50_mm})>=2,{fines_pct}<10),0,({fines_pct}-10)/18)",
    ),
    Step("na", "Na", "c1 · N1 + c2", "{c1}*{n1}+{c2}", 2),
    *(_JRA_RL, *_JRA_REST),
)
_JRA2017 = (
    *(_JRA_N1, _JRA_GRAVEL),
    Step(
        "c_fc",
        "cFC",
        "1  (Fc < 10);   (Fc + 20) / 30  (10 ≤ Fc < 40);   (Fc − 16) / 12  (Fc ≥ 40)",
        'IF(N({d50_mm})>=2,"",IF({fines_pct}<10,1,IF({fines_pct}<40,({fines_pct}+20)/30,({fines_pct}-16)/12)))',
    ),
    Step(
        "na",
        "Na",
        "cFC (N1 + 2.47) − 2.47  (D50 < 2 mm);   c1 · N1  (D50 ≥ 2 mm)",
        "IF(N({d50_mm})>=2,{c1}*{n1},MAX({c_fc}*({n1}+2.47)-2.47,0))",
        2,
    ),
    Step(
        "rl",
        "RL",
        f"0.0882 √((0.85 Na + 2.1) / 1.7)  (Na < 14);   {_RL_SHOWN}",
        "IF({na}<14,0.0882*SQRT((0.85*{na}+2.1)/1.7)," + _RL + ")",
    ),
    *_JRA_REST,
)
_TOKYO2012 = (
    *(_JRA_N1, _JRA_GRAVEL),
    Step(
        "delta_n",
        "ΔN",
        "0  (Fc < 8);   20.769 log10(Fc) − 18  (8 ≤ Fc < 40);   15.27  (Fc ≥ 40)",
        'IF(N({d50_mm})>=2,"",IF({fines_pct}<8,0,IF({fines_pct}<40,20.769*LOG10({fines_pct})-18,15.27)))',
        2,
    ),
    Step(
        "na",
        "Na",
        "N1 + ΔN  (D50 < 2 mm);   c1 · N1  (D50 ≥ 2 mm)",
        "IF(N({d50_mm})>=2,{c1}*{n1},{n1}+{delta_n})",
        2,
    ),
    *(_JRA_RL, *_JRA_REST),
)


def _aij(reference_kpa: int) -> tuple[Step, ...]:
    n1 = f"{{n_value}}*SQRT({reference_kpa}/{{effective_stress_kpa}})"
    return (
        Step("n1", "N1", f"N √({reference_kpa} / σ′v)", n1, 2),
        Step(
            "delta_n",
            "ΔN",
            "0  (Fc ≤ 5);   1.2 (Fc − 5)  (5 < Fc ≤ 10);   0.2 Fc + 4  (10 < Fc ≤ 20);   "
            "min(0.1 Fc + 6, 11)  (Fc > 20)  ‡",
            "IF({fines_pct}<=5,0,IF({fines_pct}<=10,1.2*({fines_pct}-5),"
            "IF({fines_pct}<=20,0.2*{fines_pct}+4,MIN(0.1*{fines_pct}+6,11))))",
            2,
        ),
        _NA_BY_INCREMENT,
        Step(
            "resistance_ratio",
            "R",
            "0.45 × 0.57 × (16 √Na / 100 + (16 √Na / Cs)^14)",
            "0.45*0.57*(16*SQRT({na})/100+(16*SQRT({na})/{cs})^14)",
        ),
        _RD,
        Step("rn", "rn", "0.1 (M − 1)", "0.1*({magnitude}-1)"),
        _L_WITH_RN,
    )


def _iterated_n1() -> str:
    """Written out pass by pass: a circular reference would need a setting of Excel's."""
    n1 = n60 = "{energy_factor}*{n_value}"
    for _ in range(_PASSES):
        n1 = "MIN(1.7,(101.3/{effective_stress_kpa})^(0.784-0.0768*SQRT(MIN(46,{delta_n}+" + n1 + "))))*" + n60
    return n1


_N = "MIN({na},46)"
_BI2014 = (
    Step(
        "delta_n",
        "ΔN",
        "exp(1.63 + 9.7 / (Fc + 0.01) − (15.7 / (Fc + 0.01))²)",
        "EXP(MAX(1.63+9.7/({fines_pct}+0.01)-(15.7/({fines_pct}+0.01))^2,-50))",
        2,
    ),
    Step("n1", "N1", "min(1.7, (101.3 / σ′v)^m) · CE · N;   m = 0.784 − 0.0768 √min(Na, 46)", _iterated_n1(), 2),
    _NA_BY_INCREMENT,
    Step(
        "rl",
        "CRR",
        "exp(n / 14.1 + (n / 126)² − (n / 23.6)³ + (n / 25.4)^4 − 2.8);   n = min(Na, 46)",
        f"EXP({_N}/14.1+({_N}/126)^2-({_N}/23.6)^3+({_N}/25.4)^4-2.8)",
    ),
    Step(
        "msf",
        "MSF",
        "1 + (min(2.2, 1.09 + (Na / 31.5)²) − 1) (8.64 exp(−M / 4) − 1.325)",
        "1+(MIN(2.2,1.09+({na}/31.5)^2)-1)*(8.64*EXP(-{magnitude}/4)-1.325)",
    ),
    Step(
        "k_sigma",
        "Kσ",
        "min(1.1, 1 − Cσ ln(σ′v / 101.3));   Cσ = min(0.3, 1 / (18.9 − 2.55 √min(Na, 37)))",
        "MIN(1.1,1-MIN(0.3,1/(18.9-2.55*SQRT(MIN({na},37))))*LN({effective_stress_kpa}/101.3))",
    ),
    Step("resistance_ratio", "R", "CRR · MSF · Kσ", "{rl}*{msf}*{k_sigma}"),
    Step(
        "rd",
        "rd",
        "exp(a + b M);   a = −1.012 − 1.126 sin(z / 11.73 + 5.133);   b = 0.106 + 0.118 sin(z / 11.28 + 5.142)  (rad)",
        "EXP(-1.012-1.126*SIN({depth_m}/11.73+5.133)+(0.106+0.118*SIN({depth_m}/11.28+5.142))*{magnitude})",
    ),
    Step("rn", "rn", "0.65", "0.65"),
    _L_WITH_RN,
)

_TO_PL = (
    Step("fl", "FL", "R / L", "{resistance_ratio}/{stress_ratio}"),
    Step("thickness_m", "Δh", "z2 − z1", "{bottom_m}-{top_m}"),
    Step("pl_weight", "W", "10 − 0.5 z", "10-0.5*{depth_m}"),
    Step("pl_increment", "ΔPL", "max(1 − FL, 0) · W · Δh", "MAX(1-{fl},0)*{pl_weight}*{thickness_m}", 2),
)
# As text, since Excel would show a fraction as a decimal, or take it for a date.
DE = Step(
    "de",
    "DE",
    "FL ≤ 1/3;  ≤ 2/3;  ≤ 1;  > 1\nz ≤ 10 m, R ≤ 0.3:   0;  1/3;  2/3;  1\nz ≤ 10 m, R > 0.3:   1/6;  2/3;  1;  1\n"
    "z > 10 m:   1/3;  2/3;  1;  1",
    'IF({fl}>1,"1",CHOOSE(IF({fl}<=1/3,1,IF({fl}<=2/3,2,3))+IF({depth_m}>10,6,IF({resistance_ratio}>0.3,3,0)),'
    '"0","1/3","2/3","1/6","2/3","1","1/3","2/3","1"))',
)
STEPS = {
    "jra2012": (*_JRA2012, *_TO_PL),
    "jra2017": (*_JRA2017, *_TO_PL),
    "tokyo2012": (*_TOKYO2012, *_TO_PL),
    "aij2001": (*_aij(98), *_TO_PL),
    "aij2019": (*_aij(100), *_TO_PL),
    "bi2014": (*_BI2014, *_TO_PL),
}
