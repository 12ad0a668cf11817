// Each tab tells the others why it hides the answers, whenever that changes. One that knows otherwise asks the server.
export default function ({ data: { causes }, setTriggerValue }) {
  const tabs = (window.fishidxTabs ??= new BroadcastChannel("withholding"));
  tabs.onmessage = ({ data: heard }) => heard === causes || setTriggerValue("heard", true);
  if (tabs.told !== causes) tabs.postMessage((tabs.told = causes));
}
