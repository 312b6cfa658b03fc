# The make targets of the stress module.
