/**
 * Both sides of a shared map: the owner's, which starts at {@link io.dhash.internal.share.Sharing},
 * and that of a reader in another JVM, which starts at {@link io.dhash.internal.share.Attachment}.
 * {@code native-layout/README.md} is the contract between them.
 */
@NullMarked
package io.dhash.internal.share;

import org.jspecify.annotations.NullMarked;
