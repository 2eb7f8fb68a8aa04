"""Prints `data/ess-shrimp/biomass_interval.csv`: 95% limits for the 2014 survey biomass, from its 60 tows.

The paper bootstraps its limits but does not print them, so they come from the `swept-area` estimator.
"""

import pafdash


def biomass_limits_t() -> tuple[float, float]:
    values = pafdash.estimate("swept-area", settings={"draws": 400_000})["values"]
    return round(values["biomass_t_lower"], -2), round(
        values["biomass_t_upper"], -2
    )  # finer digits are Monte Carlo noise


if __name__ == "__main__":
    print("year,biomass_lower,biomass_upper\n2014,{:.0f},{:.0f}".format(*biomass_limits_t()))
