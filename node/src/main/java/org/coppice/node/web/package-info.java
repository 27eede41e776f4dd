/**
 * The web port, which serves the public and nothing else: the page, the list of public channels,
 * and HLS. All its state belongs to one thread, and all its bytes leave within the upload limit.
 */
@NullMarked
package org.coppice.node.web;

import org.jspecify.annotations.NullMarked;
