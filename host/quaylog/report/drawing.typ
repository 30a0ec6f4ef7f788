// A drawing by itself, to be turned into pixels for a Word file.
#set page(width: auto, height: auto, margin: 0pt, fill: none)
#image("drawing.svg", width: 170mm)
