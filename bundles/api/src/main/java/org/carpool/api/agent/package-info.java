/** What a bundle uses to send requests to the agent that it runs in. */
@Export
@Version("1.1.0")
@NullMarked
package org.carpool.api.agent;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
