"""A report as JUnit XML, which most CI systems display."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from rlsproof.conformance.report import Report
from rlsproof.report.wording import printable


def as_junit(report: Report, strict: bool = False) -> str:
    """A test for each case, and one for the verdict, which fails unless the exit status is 0."""
    root = Element("testsuites")
    suite = SubElement(root, "testsuite", name=printable(f"rlsproof {report.target}"))
    for outcome in report.outcomes:
        case, message = outcome.case, printable(outcome.summary)
        test = SubElement(
            suite, "testcase", classname=f"rlsproof.{case.kind}", name=printable(case.id)
        )
        test.set("time", f"{outcome.seconds:.3f}")
        if outcome.status == "skipped":
            SubElement(test, "skipped", message=message)
        elif outcome.status == "failed" or (strict and outcome.is_weakness):
            SubElement(test, "error" if outcome.stop else "failure", message=message)
        elif outcome.status == "fragile":
            SubElement(test, "system-out").text = f"fragile: {message}"

    verdict = SubElement(suite, "testcase", classname="rlsproof", name="verdict", time="0.000")
    if report.exit_status(strict):
        SubElement(verdict, "failure", message=report.headline).text = str(report)
    suite.set("time", f"{sum(outcome.seconds for outcome in report.outcomes):.3f}")
    suite.set("tests", str(len(suite)))
    for name, tag in (("failures", "failure"), ("errors", "error"), ("skipped", "skipped")):
        suite.set(name, str(len(suite.findall(f"testcase/{tag}"))))
    indent(root)
    return tostring(root, encoding="utf-8", xml_declaration=True).decode() + "\n"
