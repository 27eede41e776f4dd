/** Compiles to WebAssembly with TeaVM. It runs in the build, and never in a page. */
@NullMarked
package org.coppice.browser.build;

import org.jspecify.annotations.NullMarked;
