from tests.pages.session import address, charts, control, visit, words


def test_a_link_carries_every_kind_of_control_of_every_page(monkeypatch):
    app = visit("cor")
    control(app, "record").set_value("pacoima").run()
    control(app, "fix.preset").set_value("band-pass").run()
    control(app, "fix.low_pass_hz").set_value(None).run()
    control(app, "fix.high_pass_hz").set_value(0.35).run()
    control(app, "cor.component").set_value("ud").run()
    assert "already been corrected" in words(app)
    views = {"cor": charts(app)}
    app.switch_page("attenuation/page.py").run()
    control(app, "att.m").set_value(5.5).run()
    control(app, "att.km").set_value(200.0).run()
    control(app, "att.laws").set_value(["kanno"]).run()
    views["att"] = charts(control(app, "att.fit").set_value(True).run())
    link = address(app, monkeypatch)
    assert link == {
        "record": "pacoima",
        "fix.pacoima": "band-pass~hp_0.35~lp_",
        "cor.component": "ud",
        "att.m": "5.5",
        "att.km": "200",
        "att.laws": "kanno",
        "att.fit": "1",
    }
    assert {page: charts(visit(page, link)) for page in views} == views


def test_a_link_to_what_the_visitor_lacks_says_so():
    assert "record gone-12345678, which you do not have" in words(
        visit("dir", {"record": "gone-12345678"})
    )
    assert "table gone, which you do not have" in words(
        visit("att", {"att.data": "table", "att.table": "gone"})
    )


def test_a_garbled_link_still_opens():
    app = visit(
        "map", {"map.m": "99", "map.view": "1,2", "map.tab": "?", "fix": "auto~x_1", "other": "1"}
    )
    assert control(app, "map.m").value == 7.3 and charts(app)
