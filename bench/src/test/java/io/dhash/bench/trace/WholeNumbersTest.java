package io.dhash.bench.trace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WholeNumbersTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1e+08                  | true  | 100000000
          1.5E8                  | true  | 150000000
          1,5E+08                | false | 150000000
          100.0                  | true  | 100
          100,00                 | false | 100
          +007                   | true  | 7
          0.000                  | false | 0
          1,000                  | true  | 1000
          100.000                | true  | 100
          1,234,567.00           | true  | 1234567
          1.234.567,00           | false | 1234567
          1 234                  | false | 1234
          9007199254740993.0     | true  | 9007199254740993
          1.23456789012E+11      | true  | 123456789012
          9223372036854775807    | true  | 9223372036854775807
          -9223372036854775808   | true  | -9223372036854775808
          """)
  void readsExactly(String text, boolean decimalPoint, long expected) {
    assertThat(WholeNumbers.parse(text, decimalPoint)).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          NaN                 | is not a number
          0x10                | is not a number
          1,23,4              | is not a number
          1.5                 | is not a whole number
          1e-999999999        | is not a whole number
          1e999999999         | does not fit
          9223372036854775808 | does not fit
          1.000               | is ambiguous
          1.23457E+11         | looks rounded
          """)
  void refusesToGuess(String text, String problem) {
    assertThatThrownBy(() -> WholeNumbers.parse(text, false))
        .isInstanceOf(NumberFormatException.class)
        .hasMessageStartingWith(problem);
  }
}
