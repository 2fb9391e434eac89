/** Engines run rounds on blocks. This package has the contract and the engine of local threads. */
package io.proxark.internal.engine;
