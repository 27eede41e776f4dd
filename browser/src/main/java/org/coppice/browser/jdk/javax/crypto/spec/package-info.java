/** Stand-ins for {@code javax.crypto.spec}. */
@NullMarked
package org.coppice.browser.jdk.javax.crypto.spec;

import org.jspecify.annotations.NullMarked;
