"""The exact method on any data: an adaptive grid proposes shapes, and one linear system closes them."""
