# Builds the example, and the programs that the tests and the benchmark ask for, into target/.
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wcast-qual -Werror
FLAGS := -O2 -I. $(WARNINGS)
HEADERS := dhash.h $(wildcard dhash/*.h test/*.h) Makefile

# Each rule writes under another name first, as builds may run at once.
BUILD = mkdir -p target && $(1) -o $@.$$$$ && mv $@.$$$$ $@

target/prices: example/prices.c $(HEADERS)
	$(call BUILD,$(CC) -std=c11 $(FLAGS) $<)

target/check-cc: test/check.c $(HEADERS)
	$(call BUILD,$(CC) -std=c11 $(FLAGS) -pthread $<)

target/check-c++: test/check.c $(HEADERS)
	$(call BUILD,$(CXX) -std=c++11 -x c++ $(FLAGS) -pthread $<)

# Static, so that qemu needs no libraries of the other architecture.
target/check-%-linux-gnu: test/check.c $(HEADERS)
	$(call BUILD,$*-linux-gnu-gcc -std=c11 $(FLAGS) -pthread -static $<)

# At a fixed address, since older sanitizers crash under the wider randomization of newer kernels.
target/fuzz: SANITIZERS := -no-pie -fsanitize=address,undefined -fno-sanitize-recover=all
target/fuzz: test/fuzz.c $(HEADERS)
	$(call BUILD,$(CC) -std=c11 $(FLAGS) -O1 -g $(SANITIZERS) $<)

target/lib%.so: test/%.c $(HEADERS)
	$(call BUILD,$(CC) -std=c11 $(FLAGS) -pthread -shared -fPIC $<)
