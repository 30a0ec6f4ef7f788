// Some strips of a long table, each on a page of its own size. They are as wide as the text of frame.typ.
#import "tables.typ": lettering, rows-table

#let part = json("strips.json")
#show: lettering
#set page(width: (if part.table.turned { 297mm } else { 210mm }) - 40mm, height: auto, margin: 0pt)
#rows-table(part.table, strips: part.strips)
