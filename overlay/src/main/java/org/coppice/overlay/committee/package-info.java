/**
 * The K-committee: open, long-lived viewers whom the source seats, and who answer joins for it. A
 * small channel has none.
 */
@org.jspecify.annotations.NullMarked
package org.coppice.overlay.committee;
