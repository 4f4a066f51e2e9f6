"""The plain sheets from which the shop can be imported again."""

from cellstudio.files.shop_sheet import shop_sheets
from cellstudio.files.workbook.book import Book
from cellstudio.files.workbook.lists import HEADING
from cellstudio.model import Shop


def write_shop(book: Book, shop: Shop) -> None:
    longest = {"Part": shop.parts, "Order": shop.route_order, "Machine": shop.machines, "Copy of": shop.machines}
    for plain in shop_sheets(shop):
        sheet = book.sheet(plain.title)
        sheet.hide_gridlines(1)  # on screen, but not in print
        for column, heading in enumerate(plain.header):
            width = min(max(map(len, (*longest.get(heading, ()), "Set-up time"))) * 1.1 + 2, 60)
            look = book.style(indent=1, align="left" if heading in longest else "right")
            sheet.set_column(column, column, width, look)
            book.text(sheet, 0, column, heading, **HEADING, indent=1, align="left" if heading in longest else "right")
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        for row, values in enumerate(plain.rows, 1):
            for column, value in enumerate(values):
                if value is None:
                    continue
                if not isinstance(value, str):
                    sheet.write_number(row, column, value)
                elif value[:1].isalnum():
                    sheet.write_string(row, column, value)
                else:
                    book.text(sheet, row, column, value, indent=1)
