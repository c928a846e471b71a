"""Numbers and users' text for LaTeX, with no need of any package."""

import math
import re
import unicodedata

_GREEK = {
    "α": r"\alpha", "β": r"\beta", "γ": r"\gamma", "δ": r"\delta", "ε": r"\varepsilon",
    "ζ": r"\zeta", "η": r"\eta", "θ": r"\theta", "ι": r"\iota", "κ": r"\kappa", "λ": r"\lambda",
    "μ": r"\mu", "ν": r"\nu", "ξ": r"\xi", "ο": "o", "π": r"\pi", "ρ": r"\rho", "σ": r"\sigma",
    "τ": r"\tau", "υ": r"\upsilon", "φ": r"\phi", "ϕ": r"\phi", "χ": r"\chi", "ψ": r"\psi",
    "ω": r"\omega", "Γ": r"\Gamma", "Δ": r"\Delta", "Θ": r"\Theta", "Λ": r"\Lambda", "Ξ": r"\Xi",
    "Π": r"\Pi", "Σ": r"\Sigma", "Υ": r"\Upsilon", "Φ": r"\Phi", "Ψ": r"\Psi", "Ω": r"\Omega",
}  # fmt: skip
_SYMBOLS = {
    "−": "-", "±": r"\pm", "·": r"\cdot", "×": r"\times", "→": r"\to", "√": r"\surd",
    "∞": r"\infty", "′": "'",
}  # fmt: skip
_SCRIPTS = {
    char: f"{{}}{mark}{{{unicodedata.normalize('NFKC', char).replace('−', '-')}}}"
    for mark, chars in (("^", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"), ("_", "₀₁₂₃₄₅₆₇₈₉₊₋"))
    for char in chars
}
_NAMED = {
    "\\": "backslash", "~": "asciitilde", "^": "asciicircum", "<": "less", ">": "greater",
    "|": "bar",
}  # fmt: skip
_ESCAPES = str.maketrans(
    dict.fromkeys(map(chr, [*range(32), 127]), " ")
    | {char: "\\" + char for char in "&%$#_{}"}
    | {char: rf"\text{name}{{}}" for char, name in _NAMED.items()}
    | {char: f"${own}$" for char, own in (_GREEK | _SYMBOLS | _SCRIPTS).items()}
    # After the end of a row, these two would be read as its options.
    | {"[": "{[}", "*": "{*}", '"': r"\texttt{\char34}"}
)


def latex_text(text: str) -> str:
    """So that it prints as it was typed."""
    escaped = unicodedata.normalize("NFC", text).translate(_ESCAPES)
    barred = re.sub(r"([A-Za-z]|\$[^$]+\$)[\u0304\u0305]", r"\\={\1}", escaped)
    # TeX would join -- into a dash, and likewise quotes.
    return re.sub(r"([-`'!?,])(?=[-`',])", r"\1{}", barred)


def latex_number(text: str) -> str:
    """From one as Python formats it, for the math mode."""
    powers = re.sub(r"e\+?(-?)0*(\d+)", r"\\times10^{\1\2}", text)
    return powers.replace(str(math.inf), r"\infty ").replace("nan", r"\mathrm{nan}")
