/** Raw native memory: words, regions and the system calls behind them. */
@NullMarked
package io.dhash.internal.memory;

import org.jspecify.annotations.NullMarked;
