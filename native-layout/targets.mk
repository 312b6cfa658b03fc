# The make targets of the C reader. Makefile in this folder builds its programs.
.PHONY: native-cross native-tools native-example native-layout

NATIVE_TEST = $(MVN_LIBRARY) --quiet test -Dsurefire.includeJUnit5Engines=junit-jupiter

native-cross: tools native-tools ## Run the C reader for x86-64, aarch64 and ppc64le against a live map
	@$(NATIVE_TEST) -Dtest=CrossTest -Ddhash.native.cross=true

native-tools: ## Install the cross compilers and qemu-user, or name what is missing
	@sh native-layout/cross-tools

native-example: $(BENCH_JARS) ## Publish prices from Java, and read them from C
	@$(MAKE) --silent --directory native-layout target/prices
	@file=/dev/shm/dhash-example-$$$$; \
	  $(BENCH_JAVA) native-layout/example/FeedHandler.java $$file 3 & \
	  native-layout/target/prices $$file ACME INITECH; status=$$?; wait $$! && exit $$status

native-layout: tools ## Write native-layout/dhash/layout.h from Layout.java
	@$(NATIVE_TEST) -Dtest=LayoutTest -Ddhash.native.rewrite=true
