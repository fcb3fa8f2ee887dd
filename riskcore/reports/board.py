"""The paper for the board: a page with the recommendation and its risk, and then the detail."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from riskcore.data.api import claims_of
from riskcore.data.claims_file import Claims
from riskcore.formatting import Amount, Percentage, Risk, money, percent
from riskcore.plots.plan import solvency_fan
from riskcore.plots.studies import in_currency
from riskcore.reports import plan as plan_words
from riskcore.reports.content import Report
from riskcore.reports.decision import CONTINUOUS, Decision
from riskcore.reports.report import data_tables, listing
from riskcore.reports.stress import breaking_rows, stress_rows, stress_verdict
from riskcore.strategies import Summary
from riskcore.strategies.phrases import payout_rule
from riskcore.strategies.plan import RECOVERY, modelled_requirement
from riskcore.studies import collection
from riskcore.studies.bootstrap import Spread
from riskcore.studies.facts import input_facts, model_facts
from riskcore.studies.plan import RECOMMENDED
from riskcore.studies.realism import is_made_up, missing_risk
from riskcore.studies.recipe import has_treaty
from riskcore.studies.saved import plain_recipe, rests_on_file, what_if_of
from riskcore.studies.stress import AT_THE_LIMIT, FREQUENCY
from riskcore.studies.study import held_inputs, summarise
from riskcore.studies.what_if import WhatIf
from riskcore.studies.work import Work

MAX_COMPANY = 80
_STRESS = "Under stress"
_BREAKING = "How large a stress breaks the limit"
_FAN = "The solvency ratio over ten years"
_VIEWS = {
    "sweep": "Along one input",
    "map": "Over two inputs",
    "reinsurance": "Reinsurance",
}


def _leading(study: WhatIf) -> Summary:
    """The levels that the paper leads with: those that meet the risk limit, if any do."""
    summary, frontier = study.summary, study.frontier
    if frontier is None or (safe := frontier.safe_barrier()) in (summary.barrier, math.inf):
        return summary
    raised = replace(
        summary, barrier=safe, pay_down_to=safe - (summary.barrier - summary.pay_down_to)
    )
    inputs = held_inputs(study.strategy, raised, study.given)
    return summarise(study.strategy, study.recipe.book().model, inputs)


def _strategy_front(decision: Decision, lead: Summary, risk: float) -> tuple[str, dict[str, Any]]:
    """The recommendation and the figures, for a strategy other than a company's plan."""
    study = decision.what_if
    currency, limit = study.settings.currency, percent(study.settings.risk_limit)
    if lead is not study.summary:
        cost = money(study.summary.value - lead.value, currency, 3)
        words = (
            f"{payout_rule(lead.barrier, lead.pay_down_to)}. That holds the risk to {limit}. The "
            f"most valuable barrier, {money(study.summary.barrier, currency)}, is worth {cost} "
            f"more, but its risk is {percent(study.now.risk)}."
        )
    elif study.frontier:
        short = study.frontier.safe_barrier() == math.inf
        sentences = [decision.safety()[1], f"{'Without the limit: ' * short}{decision.sentence()}"]
        words = " ".join(sentences if short else reversed(sentences))
    else:
        verdict = "within" if risk <= study.settings.risk_limit else "above"
        words = f"{decision.sentence()} Its risk is {verdict} the limit of {limit}."
    figures = {
        "Dividend today": Amount(lead.dividend_now()),
        study.strategy.level.removeprefix("Best ").capitalize(): Amount(lead.barrier),
        "Value": Amount(lead.value),
        study.risk_title: Risk(risk),
    }
    return words, figures


def _omissions(study: WhatIf) -> list[str]:
    """What the model leaves out, as far as it applies to this one."""
    recipe, company = study.recipe, study.strategy.for_company
    model, given = recipe.book().model, study.given
    lines = [
        "Market, credit and operational risk, and the run-off of old reserves."
        + (" Capital earns a fixed yield." if company and given["investment_yield"] else ""),
        "Growth, inflation and the pricing cycle. Every year is like this one and independent of "
        "the last, and nobody reprices after a bad one.",
    ]
    if model.compound_poisson is None and model.power_jumps is None:
        lines.append(
            "Catastrophes and single large claims: a year's result is normal, with thin tails."
        )
    elif recipe.law and recipe.law.observations is not None:
        lines.append(
            "Any claim larger than the largest that was observed, and many from one event."
        )
    else:
        lines.append("Many claims from one event, and doubt about the law of the claims.")
    absent = {"tax": "profit_tax", "investment income": "investment_yield"}
    if names := [name for name, key in absent.items() if not (company and given[key])]:
        verb = "are" if len(names) > 1 else "is"
        lines.append(f"{' and '.join(names).capitalize()}, which {verb} taken as nil.")
    if company and given["required_capital"] == modelled_requirement(model):
        required = money(given["required_capital"], study.settings.currency)
        lines.append(
            f"The supervisor's own requirement. The {required} used here is the model's loss of "
            "one year in 200. A real one also covers the risks above, so it is likely to be "
            "higher and to leave less for today's dividend."
        )
    return lines


def _inputs(study: WhatIf) -> dict[str, Any]:
    model, settings = study.recipe.book().model, study.settings
    facts = model_facts(model, study.recipe.values)
    if accounts := study.recipe.accounts:
        facts["Combined ratio"] = Percentage(accounts.combined_ratio)
        facts["Expected underwriting profit"] = Amount(accounts.expected_profit)
        if has_treaty(study.recipe.values):
            facts["The same after reinsurance"] = Amount(model.mean_gain)
    facts |= input_facts(study.strategy, model, study.given)
    if study.strategy.for_company and (required := study.given["required_capital"]):
        facts["Solvency ratio today"] = Percentage(study.given["surplus"] / required)
    if study.strategy.for_company:
        facts[RECOVERY.label] = Percentage(study.given[RECOVERY.name])
    for label in ("Horizon", "Risk limit"):
        facts.pop(label, None)
    return facts | {
        "Risk limit": Percentage(settings.risk_limit),
        "Horizon in years": settings.horizon,
    }


def _stress_note(study: WhatIf, lead: Summary) -> str:
    """What the stresses take for granted."""
    levels = "kept" if study.stress_test(lead).keeps_levels else "found anew"
    note = f"The premium stays as it is, and the plan is {levels}. "
    note += "All but the one-off loss last for ever"
    if (accounts := study.recipe.accounts) and (rise := study.settings.stresses[FREQUENCY.name]):
        ratio = percent(accounts.loss_ratio * (1 + rise))
        note += f": {percent(rise)} more claims is a loss ratio of {ratio} in every year"
    return f"{note}. Values include today's dividend." if lead.dividend_now() else f"{note}."


def board_paper(
    what_if: WhatIf,
    *,
    company: str = "",
    file: tuple[str, Claims] | None = None,
    premium_is_guessed: bool = False,
    kept: Sequence[collection.Named] = (),
    spread: Spread | None = None,
    view: str = "",
) -> Report:
    """The paper, with the named claims `file`, the `kept` scenarios and the chart of the `view`.

    Whatever the page shows, its stresses keep the premium and the recommended levels.
    """
    values, settings = what_if.recipe.values, what_if.settings
    recipe = plain_recipe(
        what_if.recipe.book().model,
        "earned_premium" in values,
        lambda s: values.get(s.name, s.default),
    )
    fixed = replace(settings, reprice=False, hold=what_if.strategy.for_company)
    study, currency = replace(what_if, recipe=recipe, settings=fixed), settings.currency
    decision, lead = Decision(study, spread, kept), _leading(study)
    stresses = study.stress_test(lead).rows(settings.stresses, currency)
    report = Report("Dividend recommendation", "", company=company[:MAX_COMPANY], currency=currency)
    if study.strategy.for_company:
        choice, title = study.plans, "The plans compared"
        advice = plan_words.recommendation(choice, currency)
        words = f"{advice}\n{plan_words.position(choice, currency)}"
        report.figures = plan_words.key_figures(choice)
        report.front_tables[title] = plan_words.plan_rows(choice)
        report.notes[title] = plan_words.own_rule_words(choice, currency)
        report.charts[_FAN] = in_currency(solvency_fan(choice.fan(RECOMMENDED)), currency)
        report.notes[_FAN] = (
            "Under the recommended plan. Year 0 is after today's dividend, and a firm that has "
            "closed counts as 0."
        )
    else:
        words, report.figures = _strategy_front(decision, lead, stresses["No stress"].risk)
    verdict = stress_verdict(stresses, settings.risk_limit, currency)
    report.summary = f"{words}\n{verdict}".replace("**", "").strip()
    report.front_tables[_STRESS] = stress_rows(stresses, study.risk_title, settings.risk_limit)
    report.notes[_STRESS] = _stress_note(study, lead)
    report.omissions = _omissions(study)
    missing = missing_risk(recipe)
    cautions = [
        "These are the accounts of a made-up company." * is_made_up(recipe),
        "No premium was entered, so a guess stands in for it." * premium_is_guessed,
        f"Too steady to be real. {missing.sentence}" if missing else "",
        decision.caution(),
        *(file[1].cautions if file else ()),
    ]
    report.cautions = list(filter(None, cautions))

    if study.strategy.for_company or study.frontier:
        report.charts["Value against risk"] = decision.chart("safety")
        report.notes["Value against risk"] = "What more safety costs the owners."
    report.charts["Which inputs matter"] = decision.chart("tornado")
    report.notes["Which inputs matter"] = (
        f"Each input is moved by {percent(settings.change)} of itself. {decision.conditions()}"
    )
    if view in _VIEWS:
        shown = Decision(what_if)
        report.charts[_VIEWS[view]] = shown.chart(view)
        report.notes[_VIEWS[view]] = shown.remark(view).replace("**", "")
    if spread:
        report.charts["Sampling error"] = decision.chart("bootstrap")
        report.notes["Sampling error"] = decision.sampling().replace("**", "")
    if kept:
        report.charts["Scenarios side by side"] = decision.chart("scenarios")
    limit = settings.risk_limit
    report.notes[_BREAKING] = f"The least stress that takes the risk above {percent(limit)}."
    if stresses["No stress"].risk > AT_THE_LIMIT * limit:
        report.notes[_BREAKING] += " The plan has no room to spare, so any stress does."
    answers = decision.figures() | decision.safety()[0]
    report.tables = {
        _BREAKING: breaking_rows(study.stress_test(lead).breaking_points(settings.risk_limit)),
        "Answers": [] if study.strategy.for_company else listing(answers),
        "Inputs": listing(_inputs(study)),
        "Scenarios": collection.rows(kept, settings.horizon, currency),
        **(data_tables(*file) if file else {}),
    }
    report.notes["Answers"] = f"The most valuable levels, whatever their risk. {decision.scope()}"
    own = plan_words.ASSUMPTIONS if study.strategy.for_company else CONTINUOUS
    report.assumptions = [*own, *decision.assumptions()]
    return report


def paper_of(work: Work) -> Report:
    """The paper for a piece of saved work."""
    study, entered, file = what_if_of(work), work.entered, None
    if rests_on_file(work) and study.recipe.law:
        file = work.claims_name, claims_of(work.claims_content, entered)
    return board_paper(
        study,
        company=str(entered.get("company", "")),
        file=file,
        premium_is_guessed=entered.get("pricing") == "premium" and "premium" not in entered,
        kept=work.scenarios,
    )
