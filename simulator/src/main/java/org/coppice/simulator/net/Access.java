package org.coppice.simulator.net;

/**
 * How a machine is joined to the Internet.
 *
 * @param ip from the {@link AddressPlan}, which derives an IPv6 address from it; may be shared
 * @param nat the same in both families
 */
public record Access(
    int ip, Nat nat, Family family, long upBitsPerSecond, long downBitsPerSecond) {}
