def test_a_link_shows_another_browser_the_same_view(server, arrive):
    sender = (
        arrive(server, "correction")
        .choose("Record", "SMAC")
        .choose("Correction of this record", "Toki")
    )
    sender.fill("Cut periods over (s), ours", 20).go("Trigger map").choose("Earthquake", "Noto").go(
        "Direction"
    ).tab("Spectra").fill("Damping (%)", 2)
    receiver = arrive(server, sender.page.evaluate("location.href"))
    assert receiver.traces("envelope") == sender.traces("envelope")
    assert receiver.text == sender.text and "periods over 20 s cut" in receiver.text
    assert "At M 7.6" in receiver.go("Trigger map").text


def test_a_report_opens_offline_and_prints(server, arrive, tmp_path):
    visitor = arrive(server, "coherence?coh.tab=depth")
    visitor.page.goto(visitor.download("Report", tmp_path).as_uri())
    visitor.page.wait_for_selector(".js-plotly-plot .point")
    text = visitor.page.inner_text("body")
    assert all(
        part in text
        for part in ("Bias-corrected", "Parzen bandwidth", "Nakamura", "Simulated", "unsafe side")
    )
    assert visitor.page.pdf().startswith(b"%PDF")
