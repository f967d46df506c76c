"""What would spoil a figure in print."""

from itertools import combinations

from matplotlib.text import Text


def shown_texts(figure):
    """Each text that is drawn, with its box."""
    drawn, draw = {}, Text.draw

    def record(text, renderer):
        if text.get_visible() and text.get_text().strip():
            drawn[text] = Text.get_window_extent(text, renderer)
        return draw(text, renderer)

    figure.draw_without_rendering()
    Text.draw = record
    try:
        figure.draw_without_rendering()
    finally:
        Text.draw = draw
    return drawn


def blemishes(figure, smallest=7):
    texts = shown_texts(figure)
    boxes = {text: box.padded(-0.5 * figure.dpi / 72) for text, box in texts.items()}
    found = [f"{text.get_text()!r} is too small" for text in texts if text.get_size() < smallest]
    found += [
        f"{text.get_text()!r} is cut off"
        for text, box in boxes.items()
        if not all(figure.bbox.contains(*corner) for corner in box.corners())
    ]
    return found + [
        f"{one.get_text()!r} overlaps {other.get_text()!r}"
        for one, other in combinations(boxes, 2)
        if boxes[one].overlaps(boxes[other])
    ]
