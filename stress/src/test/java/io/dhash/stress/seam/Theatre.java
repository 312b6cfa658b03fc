package io.dhash.stress.seam;

import io.dhash.internal.memory.ProcessBarrier;
import io.dhash.stress.subject.Subject;
import io.dhash.stress.torture.checker.CheckingMode;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Prepares the library for {@link Stage}s while a test class runs. Register it as static. */
public final class Theatre implements BeforeAllCallback, AfterAllCallback {
  private final Logger log = Logger.getLogger("io.dhash");
  private CheckingMode mode;
  private Rewriter rewriter;

  @Override
  public void beforeAll(ExtensionContext context) {
    ProcessBarrier.prepare(); // Or the first actor with a handle would take the steps of that.
    mode = new CheckingMode();
    rewriter = new Rewriter(mode);
    log.setFilter(Theatre::intercept);
  }

  @Override
  public void afterAll(ExtensionContext context) {
    log.setFilter(null);
    rewriter.close();
    mode.close();
  }

  /** {@code automatic} is whether maintenance and writers start rebuilds. One stage at a time. */
  public Stage open(Subject subject, Layout layout, boolean automatic) {
    return new Stage(mode, subject, layout, automatic);
  }

  /** Stalls are on purpose here, but what maintenance catches and logs must fail the test. */
  private static boolean intercept(LogRecord record) {
    Stage stage = Stage.current();
    if (stage != null && record.getThrown() != null) {
      stage.failLater(record.getThrown());
    }
    return stage == null;
  }
}
