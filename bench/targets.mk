# The make targets of the bench module.
