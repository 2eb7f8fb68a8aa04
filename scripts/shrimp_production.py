"""Prints the `[[outlook.fits]]` of `data/ess-shrimp/stock.toml`: a Schaefer model on the survey's own scale.

The paper's model puts K at half of what the survey finds, so nothing can be projected from it. This one takes the
survey biomass of 1995 to 2014 as the stock itself, with the estimator's weak priors.
"""

from textwrap import fill

from pafdash.advice.catalogue import load_catalogue
from pafdash.assessment.request import read_request
from pafdash.editing.outlook import fit_from
from pafdash.editing.production import TABLE, catch_and_biomass
from pafdash.estimators.production.schaefer import SCHAEFER
from pafdash.rules.parameters import Parameters

THINNING = 10

if __name__ == "__main__":
    stock = load_catalogue().stock("ess-shrimp")
    rows = catch_and_biomass(stock, stock.default_unit)
    rows = rows.take(rows["year"] >= 1995)
    fit = read_request(SCHAEFER, {TABLE: rows}, Parameters([("absolute", "yes"), ("particles", "4000")])).run(float)
    assert fit.ok
    saved = fit_from(stock, stock.default_unit, rows, fit)
    print(f"[[outlook.fits]]\nyear = {saved.year}")
    for name in ("r", "k_t", "biomass_t", "process_sd"):
        listed = " ".join(f"{float(f'{value:.3g}'):g}," for value in getattr(saved, name)[::THINNING])
        print(f"{name} = [\n{fill(listed, 120, initial_indent='    ', subsequent_indent='    ')}\n]")
    for caution in saved.cautions:
        print(f'[[outlook.fits.cautions]]\nen = "{caution.en}"\nfr = "{caution.fr}"')
