from equipatrol.display.names import group_names, shift_names


def test_census_padding_goes_unless_two_groups_would_then_look_alike():
    names = ["Not_Hispanic_or_Latino_White_alone", "Hispanic_or_Latino", "HD01_VD03", "Total"]
    assert list(group_names(names).values()) == ["White", "Hispanic or Latino", *names[2:]]
    alike = [names[0], "White_alone"]
    assert list(group_names(alike).values()) == alike


def test_shifts_get_their_plain_meaning():
    plain = shift_names(["risk", "risk_SATT3", "MONT2", "risk_dawn"])
    expected = ["all hours", "Saturday night (SATT3)", "Monday afternoon (MONT2)", "dawn"]
    assert list(plain.values()) == expected
