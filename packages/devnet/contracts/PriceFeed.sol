// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

/// Stands in for a Chainlink feed, with one round that src/feeds.ts writes by slot number.
contract PriceFeed {
    int256 private answer;
    uint256 private time;

    function latestRoundData() external view returns (uint80, int256, uint256, uint256, uint80) {
        return (1, answer, time, time, 1);
    }
}
