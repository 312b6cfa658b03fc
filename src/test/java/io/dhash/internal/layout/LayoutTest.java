package io.dhash.internal.layout;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import org.junit.jupiter.api.Test;

/** Checks that the C constants and the specification agree with {@link Layout}. */
class LayoutTest {
  private static final Path C_HEADER = Path.of("native-layout/dhash/layout.h");
  private static final Path SPECIFICATION = Path.of("native-layout/README.md");

  /** These versions are released, so add a line for a new version and change none. */
  private static final Map<Integer, Long> CHECKSUM_BY_VERSION =
      Map.of(1, 2356834673L, 2, 717492297L);

  /** The names that version 2 has added. All the others must still be those of version 1. */
  private static final Pattern OF_RECORDS = Pattern.compile("(RECORD|BACKUP)_.*|.*_RECORDS.*");

  private final Map<String, Number> constants = constants();

  @Test
  void theCConstantsAreJavas() throws IOException {
    String header =
        constants.entrySet().stream()
            .map(it -> "#define DHASH_" + it.getKey() + " " + literal(it.getValue()) + "\n")
            .collect(
                joining(
                    "",
                    "/* Part of dhash.h. Do not edit: `make native-layout` writes it from"
                        + " Layout.java. */\n",
                    ""));
    if (Boolean.getBoolean("dhash.native.rewrite")) {
      Files.writeString(C_HEADER, header);
    }
    assertThat(C_HEADER).as("run `make native-layout`").hasContent(header);
  }

  @Test
  void theSpecificationStatesEveryConstant() throws IOException {
    Map<String, Long> stated =
        Pattern.compile("`([A-Z_]+)`(?: \\| | = )(-?\\d+|0x\\p{XDigit}+)\\b")
            .matcher(Files.readString(SPECIFICATION))
            .results()
            .collect(toMap(row -> row.group(1), row -> parse(row.group(2))));
    Map<String, Long> expected = new TreeMap<>();
    constants.forEach((name, value) -> expected.put(name, value.longValue()));
    assertThat(stated).containsExactlyInAnyOrderEntriesOf(expected);
  }

  @Test
  void aChangeComesWithANewVersion() {
    assertThat(CHECKSUM_BY_VERSION).containsEntry(Layout.Format.RECORDS_VERSION, checksum());
    constants.keySet().removeIf(OF_RECORDS.asMatchPredicate());
    assertThat(CHECKSUM_BY_VERSION).containsEntry(Layout.Format.VERSION, checksum());
  }

  private long checksum() {
    CRC32 checksum = new CRC32();
    checksum.update(constants.toString().getBytes(UTF_8));
    return checksum.getValue();
  }

  private static Map<String, Number> constants() {
    Map<String, Number> byName = new TreeMap<>();
    for (Class<?> part : Layout.class.getClasses()) {
      String prefix = part.getSimpleName().replaceAll("\\B[A-Z]", "_$0").toUpperCase(Locale.ROOT);
      for (Field field : part.getFields()) {
        String name = prefix + "_" + field.getName();
        try {
          byName.put(name, (Number) field.get(null));
        } catch (IllegalAccessException e) {
          throw new LinkageError(name, e);
        }
      }
    }
    return byName;
  }

  private static String literal(Number value) {
    if (value instanceof Long word) {
      return "UINT64_C(0x%X)".formatted(word);
    }
    return value.intValue() < 0 ? "(" + value + ")" : value.toString();
  }

  private static long parse(String number) {
    return number.startsWith("0x")
        ? Long.parseUnsignedLong(number.substring(2), 16)
        : Long.parseLong(number);
  }
}
