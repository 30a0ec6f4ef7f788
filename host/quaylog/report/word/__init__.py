"""A `Document` as a Word file. Its look lies in named styles, so that another template restyles it."""
