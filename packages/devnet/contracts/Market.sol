// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import {Token} from "./Token.sol";

interface Factory {
    function createPool(address tokenA, address tokenB, uint24 fee) external returns (Pool);
}

interface Pool {
    function token0() external view returns (Token);
    function token1() external view returns (Token);
    function tickSpacing() external view returns (int24);
    function initialize(uint160 sqrtPriceX96) external;
    function mint(address owner, int24 lower, int24 upper, uint128 liquidity, bytes calldata data) external;
}

/// Opens Uniswap v3 pools and fills them, over the whole price range, with newly minted tokens.
contract Market {
    int24 private constant MAX_TICK = 887272;

    function open(Factory factory, address tokenA, address tokenB, uint24 fee, uint160 sqrtPriceX96, uint128 liquidity)
        external
    {
        Pool pool = factory.createPool(tokenA, tokenB, fee);
        pool.initialize(sqrtPriceX96);
        int24 edge = MAX_TICK - (MAX_TICK % pool.tickSpacing());
        pool.mint(address(this), -edge, edge, liquidity, "");
    }

    function uniswapV3MintCallback(uint256 owed0, uint256 owed1, bytes calldata) external {
        Pool(msg.sender).token0().mint(msg.sender, owed0);
        Pool(msg.sender).token1().mint(msg.sender, owed1);
    }
}
