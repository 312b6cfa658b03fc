# The make target of the compat module.
.PHONY: compat

compat: tools ## Check that what the commits in compat/releases promise still works
	@$(MVN_ALL) --quiet --projects :dhash-compat --also-make compile $(LIST_JARS)
	@compat/check
