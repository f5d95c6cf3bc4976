"""What an analysis found, in the terms that the tests compare."""


def verdicts(findings):
    return set(findings.findings["verdict"])


def margin_db(findings):
    return findings.findings.query("supports_complaint")["margin_db"].max()


def doubts(findings):
    return set(findings.doubts["cause"])


def blind_spots(findings):
    return set(findings.blind_spots["cause"])
