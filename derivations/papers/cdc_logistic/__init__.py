"""The CDC's logistic model of the spread of HTLV-III in the San Francisco hepatitis B cohort."""

from derivations.paper import Paper
from derivations.papers.cdc_logistic import counts, forecasts, shares, tables

paper = Paper(
    "cdc_logistic",
    title="A Mathematical Model of the Spread of HTLV-III",
    citation="AIDS Branch, Centers for Disease Control, A Mathematical Model of the Spread of HTLV-III (typescript)",
    summary="Random contacts in a closed group give logistic growth. The paper fits that curve to stored blood "
    "samples from San Francisco. It numbers no equations, so entries here go by their labels.",
)
paper.symbol("t", "time in months from 1 January 1978", "t >= 0")
paper.symbol("P", "probability of infection, given a contact", "P >= 0")
paper.symbol("R", "ceiling of the curve: how many are infected in the end", "R > 0")
paper.symbol("Y0", "how many are infected at the start", "Y0 > 0", latex="Y(0)")

for section in (counts, shares, tables, forecasts):
    section.add_to(paper)
