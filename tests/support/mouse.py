"""Work the studio in a browser."""

PATIENCE = 180_000  # milliseconds; the first test may have to wait for the kernels to compile
DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""
ON_SCREEN = """([x, y]) => {
    const point = new DOMPoint(x, y).matrixTransform(document.querySelector("#world").getScreenCTM());
    return [point.x, point.y];
}"""


def settle(page):
    page.wait_for_selector("body[aria-busy=false]")


def press(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).click()
    settle(page)


def click(page, *point):
    page.mouse.click(*page.evaluate(ON_SCREEN, point))
    settle(page)


def drag(page, start, end):
    page.mouse.move(*page.evaluate(ON_SCREEN, start))
    page.mouse.down()
    page.mouse.move(*page.evaluate(ON_SCREEN, end), steps=2)
    page.mouse.up()
    settle(page)


def figures(page):
    """The mean tour and the locations of the layout on show."""
    return page.locator("#figures td:last-child").all_inner_texts()[:2]
