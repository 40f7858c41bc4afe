// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {ERC1155} from "@openzeppelin/contracts/token/ERC1155/ERC1155.sol";
import {ERC20, IERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {ERC4626} from "@openzeppelin/contracts/token/ERC20/extensions/ERC4626.sol";
import {ERC721} from "@openzeppelin/contracts/token/ERC721/ERC721.sol";

contract Vault is ERC4626 {
    constructor(IERC20 asset_) ERC20("Vault shares", "SHARE") ERC4626(asset_) {}
}

contract Collection is ERC721("Collection", "ART") {
    function mint(address to, uint256 id) external {
        _mint(to, id);
    }
}

contract Items is ERC1155("") {
    function mint(address to, uint256 id, uint256 amount) external {
        _mint(to, id, amount, "");
    }
}

contract Subscription {
    IERC20 private immutable token;
    uint256 private due;

    constructor(IERC20 token_) {
        token = token_;
    }

    function settle() external {
        token.transferFrom(msg.sender, address(this), due);
    }

    /// Some routers take an address as a number, with flags above it.
    function payTo(uint256 payee, uint256 amount) external {
        token.transferFrom(msg.sender, address(uint160(payee)), amount);
    }
}
