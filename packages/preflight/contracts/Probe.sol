// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

/// Never deployed: a simulation places this code by a state override, to read balances on both sides of a call.
contract Probe {
    /// A view call that returns one word. With no data, the target's ETH balance; with one byte, its code's size.
    /// One byte after a call's arguments says which of several words is wanted.
    struct Question {
        address target;
        bytes data;
    }

    struct Answer {
        bool given;
        uint256 value;
    }

    /// For a wallet that pays itself.
    receive() external payable {}

    function read(Question[] calldata questions) public view returns (Answer[] memory answers) {
        answers = new Answer[](questions.length);
        for (uint256 i; i < questions.length; i++) {
            answers[i] = ask(questions[i].target, questions[i].data);
        }
    }

    /// Placed at the wallet's address, so that the call comes from the wallet.
    function run(Question[] calldata questions, address to, uint256 value, bytes calldata data)
        external
        returns (Answer[] memory before, bool success, bytes memory output, Answer[] memory later)
    {
        before = read(questions);
        (success, output) = to.call{value: value}(data);
        later = read(questions);
    }

    function ask(address target, bytes memory data) private view returns (Answer memory) {
        if (data.length == 0) return Answer(true, target.balance);
        if (data.length == 1) return Answer(true, target.code.length);
        uint256 end = 32;
        if (data.length % 32 == 5) {
            end += 32 * uint256(uint8(data[data.length - 1]));
            assembly { mstore(data, sub(mload(data), 1)) }
        }
        (bool success, bytes memory output) = target.staticcall{gas: 500_000}(data);
        if (!success || output.length < end) return Answer(false, 0);
        uint256 value;
        assembly { value := mload(add(output, end)) }
        return Answer(true, value);
    }
}
