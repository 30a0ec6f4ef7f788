"""quaylog selftest."""

import textwrap
from dataclasses import asdict
from typing import TYPE_CHECKING

import typer

from quaylog.cli.console import AsJson, print_json, print_line
from quaylog.cli.device.contact import Device, contact

if TYPE_CHECKING:
    from quaylog.link.selftest.result import SelftestResult

_WIDTH = 100


def selftest(device: Device = None, as_json: AsJson = False) -> None:
    """Check the logger's meter, microphone, clock, card and battery. It takes about 20 s, in a quiet room."""
    from quaylog.link.selftest import run_checks

    findings = {}
    with contact(device) as (client, _):
        status = client.status()
        emulated = status["simulated"] is not None
        if not as_json:
            print_line(
                f"Testing {status['settings']['name']} (serial {status['serial']}), firmware {status['firmware']}."
            )
            if emulated:
                print_line("This is the simulator: every figure is emulated, and does not apply to a real board.")
        for name, finding in run_checks(client):
            findings[name] = finding
            if not as_json:
                _print_finding(name, finding)
    failed = [name for name, finding in findings.items() if finding.status == "fail"]
    if as_json:
        checks = [{"id": name, **asdict(finding)} for name, finding in findings.items()]
        facts = {"serial": status["serial"], "firmware": status["firmware"], "emulated": emulated}
        print_json({**facts, "passed": not failed, "checks": checks})
    else:
        print_line(f"Failed: {', '.join(failed)}." if failed else "No check failed.")
    raise typer.Exit(1 if failed else 0)


def _print_finding(name: str, finding: "SelftestResult") -> None:
    label = f"  {'FAIL' if finding.status == 'fail' else finding.status:<8} {name:<12} "
    indent = " " * len(label)
    lines = textwrap.wrap(finding.message, _WIDTH, initial_indent=label, subsequent_indent=indent)
    for line in lines + textwrap.wrap(finding.advice or "", _WIDTH, initial_indent=indent, subsequent_indent=indent):
        print_line(line)
