// Stored rows can be read only with exactly these bytes, so never edit them. They need not keep up with the records'
// fields. To do better, add a second dictionary: each packed value names its own, by the checksum in its zlib header.
// The control characters stand for an intent's key, client, wallet and payee. What is commonest comes last.
const USDC_ON_BASE = "0x833589fCD6eDb6E08f4c7C32D4f71b54bdA02913";
const USDC = `{"asset":"${USDC_ON_BASE}","symbol":"USDC","decimals":6,"listed":true}`;

export const DICTIONARY = Buffer.from(
  [
    '"swap_exact_in","router":"0x","assetIn":"assetOut":"amountIn":"minAmountOut":"priceImpactBps":"approve","spender":"',
    '"mayAddSteps":true,"waitMs":"pinned":{"exact":false,"nonce":"violations":[{"code":"","message":"usd":"source":"note":"',
    '"action":{"type":"transfer","asset":{"kind":"erc20","address":"0x","data":"0xa9059cbb000000000000000000000000',
    '{"intent":{"version":"1","id":"\x01","timestamp":17,"chain":{"type":"evm","chainId":8453},"wallet":{"address":"0x',
    `"},"action":{"type":"x402","url":"https://","offer":{"protocol":"x402-v2","chainId":8453,"asset":"${USDC_ON_BASE}",`,
    '"payTo":"\x04","domain":{"name":"USD Coin","version":"2"},"validitySeconds":300,"amount":"10000","description":"',
    String.raw`","echo":"{\"accepted\":{\"scheme\":\"exact\",\"network\":\"eip155:8453\",\"amount\":\"10000\",`,
    String.raw`\"asset\":\"${USDC_ON_BASE}\",\"payTo\":\"${"\x04"}\",\"maxTimeoutSeconds\":300,`,
    String.raw`\"extra\":{\"name\":\"USD Coin\",\"version\":\"2\"}},\"resource\":{\"url\":\"https://\"}}"}},`,
    '"constraints":{"maxGasWei":"0","deadline":17,"maxSlippageBps":0},"metadata":{}},"built":{"txRequestHash":"0x"}}\n',
    '{"intentId":"\x01","action":"x402","recipient":"\x04","expectedOutcome":"Pay 0.01 USDC to \x04 for an API call",',
    `"balanceDiffs":[{"asset":"${USDC_ON_BASE}","delta":"-10000","before":"","after":"","symbol":"USDC","decimals":6}],`,
    '"riskScore":0,"riskReasons":[],"warnings":[],"findings":[],"gasEstimate":"0","gasEstimateEth":"0","txRequestHash":"0x',
    `"},"asset":${USDC},"amount":"10000","recipientReceives":"10000","allowanceChanges":[],"maxFeeEth":"0",`,
    '"simulation":"eth_simulateV1","reasons":[],"policyReasons":["Covered by grant ',
    '"],"purchase":{"protocol":"x402-v2","url":"https://","description":"","validitySeconds":300}}\n',
    '"},"action":{"type":"transfer_native","to":"0x","amount":""},"constraints":{"maxGasWei":"1000000000000000",',
    '"deadline":17,"maxSlippageBps":100}},"built":{"txRequest":{"to":"0x","value":"","data":"0x","chainId":8453,',
    '"type":"eip1559","maxFeePerGas":"0","maxPriorityFeePerGas":"0"},"txRequestHash":"0x","provisional":false}}\n',
    '{"intentId":"\x01","action":"transfer_native","recipient":"0x","expectedOutcome":"Send 0.0 ETH to 0x',
    '","balanceDiffs":[{"asset":"ETH","delta":"-","before":"","after":"","symbol":"ETH","decimals":18}],"riskScore":0,',
    '"riskReasons":[],"warnings":[],"findings":[],"gasEstimate":"21000","gasEstimateEth":"0.0000","txRequestHash":"0x',
    '","chainId":8453,"chainName":"Base","wallet":{"id":"\x03","address":"0x","label":"main"},',
    '"client":{"id":"\x02","name":"agent"},"asset":{"asset":"ETH","symbol":"ETH","decimals":18,"listed":true},"amount":"',
  ].join(""),
);
