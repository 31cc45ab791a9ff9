import gou_core as gou


def test_equal_regimes_in_a_row_are_no_change():
    calm, moved = gou.Regime(0.3, 8, 8, 0.5), gou.Regime(0.4, 24, 8, 0.5)
    twice, once = (
        gou.monte_carlo(gou.Scenario(regimes, duration=4), 5).runs
        for regimes in ([calm, calm, moved], [gou.Regime(0.6, 8, 8, 0.5), moved])
    )
    assert twice.equals(once)
