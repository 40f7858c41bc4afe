// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

/// Stands in for the OP Stack predeploy, with flat fees that src/index.ts writes by slot number.
contract GasPriceOracle {
    uint256 private l1Fee;
    uint256 private operatorFee;

    function getL1Fee(bytes calldata) external view returns (uint256) {
        return l1Fee;
    }

    function getL1FeeUpperBound(uint256) external view returns (uint256) {
        return l1Fee;
    }

    function getOperatorFee(uint256) external view returns (uint256) {
        return operatorFee;
    }
}
