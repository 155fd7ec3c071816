"""Prints figures beside their targets."""


def heading(text):
    print(f"\n{text}", flush=True)


def against(figure, most, unit="×"):
    verdict = "" if most is None else f" ({'met' if figure <= most else 'MISSED'}: {most:g})"
    return f"{figure:.3g}{unit}{verdict}"


def line(work, *cells):
    print(f"  {work:<42}" + "".join(f"{cell:<24}" for cell in cells).rstrip(), flush=True)
