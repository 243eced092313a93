from playwright.sync_api import expect


def write(folder, name, text):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def menu(visitor, tab="This project"):
    """Open the Project menu, unless it is open."""
    if not visitor.page.get_by_role("tab", name=tab, exact=True).is_visible():
        visitor.page.locator(".st-key-project-menu button:visible").click()
    return visitor.tab(tab)


def close_menu(visitor):
    visitor.page.keyboard.press("Escape")
    return visitor.settle()


def shows(visitor, words, within_s=20):
    """With no action of the visitor's."""
    expect(visitor.page.locator("body")).to_contain_text(words, timeout=1000 * within_s)
    return visitor.settle()


def share(visitor):
    """The project's link, and its invitation."""
    menu(visitor).press("Share").unfold("Invite an editor")
    links = visitor.page.locator("[data-testid=stPopoverBody] code").all_inner_texts()
    close_menu(visitor)
    return links
