/** Installs the shipped source bundles and those in {@code deploy/}, and replaces them safely. */
@NullMarked
package org.carpool.core.agent.deploy;

import org.jspecify.annotations.NullMarked;
